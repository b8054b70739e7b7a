"""Keeping a key unreadable: each note is filed and encrypted under the answer that it is about.

Only someone who offers that answer finds and opens it. Offering answers until one fits is always
possible, so this stops reading, not probing.
"""

import base64
import hashlib
import json
import math
from collections.abc import Iterable
from typing import Any

Locks = dict[str, str]


def seal(salt: str, notes: Iterable[tuple[str, Any]]) -> Locks:
    """File each (token, note) pair."""
    grouped: dict[str, list[Any]] = {}
    for token, note in notes:
        grouped.setdefault(token, []).append(note)
    # Sorted by hash, or the first lock would be the right answer's.
    return dict(
        sorted(
            (_label(salt, token), encrypt(f"{salt}|{token}", group))
            for token, group in grouped.items()
        )
    )


def unlock(salt: str, locks: Locks, tokens: Iterable[str]) -> list[Any]:
    """Open the notes filed under any of these tokens."""
    return [
        note
        for token in tokens
        if (label := _label(salt, token)) in locks
        for note in decrypt(f"{salt}|{token}", locks[label])
    ]


def bucket(value: float, width: float) -> str:
    """Make a token that is shared by values within about `width` of each other, relatively."""
    return nearby(value, width, reach=0)[0]


def nearby(value: float, width: float, reach: int) -> list[str]:
    """List the bucket of `value` and its neighbours: a close value may lie over an edge."""
    if value == 0 or not math.isfinite(value):
        return [f"{abs(value):g}"]
    middle = round(math.log(abs(value)) / width)
    return [f"{value > 0}{middle + step}" for step in range(-reach, reach + 1)]


def encrypt(password: str, note: Any) -> str:
    return base64.b64encode(_mask(password, json.dumps(note).encode())).decode()


def decrypt(password: str, text: str) -> Any:
    return json.loads(_mask(password, base64.b64decode(text)))


def _label(salt: str, token: str) -> str:
    return hashlib.sha256(f"label|{salt}|{token}".encode()).hexdigest()[:20]


def _mask(password: str, data: bytes) -> bytes:
    stream = hashlib.shake_256(password.encode()).digest(len(data))
    return (int.from_bytes(data) ^ int.from_bytes(stream)).to_bytes(len(data))
