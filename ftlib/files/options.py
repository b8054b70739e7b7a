"""What a user tells a reader, and how messages spell those options.

A message names an option as Python does (`date_order="dmy"`). A command turns that into its flag.
"""

import re
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from ftlib.errors import FaultTreeError

# `ftlib incidents` reads two files. There, these flags of the rain record start with --rain-.
SHARED = (
    *("date_column", "date_order", "first_year", "time_as", "zone", "columns"),
    *("sheet", "header_row", "separator", "encoding"),
)
_OTHERS = (
    *(r"\w+_column", "decimal", "unit", "station", "shift_hours", "stamp", "overlap", "reset"),
    *(
        "missing",
        "keep",
        "rates",
        "mission_time",
        "only",
        "needs_no_rain",
        "monday",
        "start",
        "end",
        "page",
    ),
)
_OPTION = (  # not compiled here, since a command that reads no table should start quickly
    rf"\b(?P<name>{'|'.join(SHARED + _OTHERS)})="
    r'(?:\{"(?P<role>[\w ]+)": )?'
    r'(?:"(?P<text>(?:[^"\\]|\\.)*)"|(?P<plain>-?\d+(?:\.\d+)?|True|\.\.\.))?(?(role)\})'
)


class Options(NamedTuple):
    """`given` has each argument that the reader offers, with None where the user gave none.

    `flags` has another spelling for some, such as "--sheet". `reader` is the function that
    takes them, if users call it.
    """

    given: Mapping[str, Any] = {}
    flags: Mapping[str, str] = {}
    reader: str = ""

    def get(self, name: str) -> Any:
        return self.given.get(name)

    def flag(self, name: str) -> str:
        """How the user gives this option; "" if the reader does not offer it."""
        return self.flags.get(name, f"{name}=" if name in self.given else "")

    def texts(self, name: str) -> list[str]:
        """An option that may have several values."""
        value = self.get(name)
        several = isinstance(value, Collection) and not isinstance(value, str)
        return [str(each) for each in (value if several else [value]) if each is not None]

    def column(self, role: str) -> str | None:
        """The header that the user chose for a role; "" stands for none, and None for no choice."""
        return (self.get("columns") or {}).get(role, self.get(f"{role}_column") or None)

    def column_flag(self, role: str) -> str:
        """How the user names the column for a role."""
        if (own := self.flag(f"{role}_column")) or not (general := self.flag("columns")):
            return own
        return (
            f'columns={{"{role}": ...}}'
            if general.endswith("=")
            else f"{general} {role.replace(' ', '-')}=..."
        )

    def with_given(self, **given: Any) -> "Options":
        return self._replace(given={**self.given, **given})

    def require_roles(self, roles: Collection[str]) -> None:
        chosen = self.get("columns") or {}
        if not isinstance(chosen, Mapping) or not all(isinstance(h, str) for h in chosen.values()):
            raise FaultTreeError(f"Give a header for each role, as in {self._example(roles)}.")
        for role in chosen.keys() - set(roles):
            raise FaultTreeError(f"A column's role is one of {', '.join(roles)}; not {role!r}.")

    def require_among(self, name: str, values: Collection[str]) -> None:
        if self.get(name) not in (None, *values):
            choices = ", ".join(values)
            raise FaultTreeError(f"{self.flag(name)} is one of {choices}; not {self.get(name)!r}.")

    def _example(self, roles: Collection[str]) -> str:
        return f'columns={{"{next(iter(roles))}": "Header"}}'


def spelled(flag: str, value: object) -> str:
    """An option with its value, ready to be typed."""
    text = str(value)
    if flag.startswith("-"):
        text = _word(text)
    elif isinstance(value, str):
        text = '"' + re.sub(r'["\\]', r"\\\g<0>", text) + '"'
    if "..." in flag:
        return flag.replace("...", text)
    return flag + text if flag.endswith("=") else f"{flag} {text}"


def role_and_header(text: str) -> tuple[str, str]:
    """The two parts of `--column time=Uhrzeit`."""
    role, sign, header = text.partition("=")
    if not sign:
        raise FaultTreeError(f"Give a role and a header, as in --column ROLE={_word(text)}.")
    return role.strip().lower().replace("-", " ").replace("_", " "), header


def as_flags(message: str, prefix: str = "") -> str:
    """Rewrite the Python arguments in a message (`date_order="dmy"`) as flags."""

    def flag(match: re.Match[str]) -> str:
        name = (prefix if match["name"] in SHARED else "") + match["name"].replace("_", "-")
        text = match["text"]
        value = match["plain"] or "" if text is None else _word(re.sub(r"\\(.)", r"\1", text))
        if match["name"] == "columns":
            role = (match["role"] or "ROLE").replace(" ", "-")
            return f"--{name[:-1]} {role}={'HEADER' if text is None else value * bool(text)}"
        # A value that starts with a minus would be taken for another flag.
        between = "=" if re.match(r"-(?![\d.]+$)", value) else " "
        return f"--{name}{between}{value}" if value not in ("", "True") else f"--{name}"

    message = re.sub(r"(?<=these to )[\w.]+\(\.\.\.\)", "the command", message)
    message = re.sub(r"read_(rain|calls)\((\w+)=\.\.\.\)", r"--\1-\2", message)
    return re.sub(_OPTION, flag, message.replace("--calls-", "--"))


def _word(text: str) -> str:
    """As one word of a command. Double quotes work on Windows too, but let a shell read $ and `."""
    if re.fullmatch(r"[\w.,:/+@-]+", text):
        return text
    if re.search(r'["$`\\!]', text):
        return "'" + text.replace("'", "'\\''") + "'"
    return f'"{text}"'
