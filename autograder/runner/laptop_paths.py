"""Finding a student's files as Windows and macOS do: with backslashes, and in any letter case."""

import builtins
import contextlib
import functools
import glob
import io
import os
import re
import sys
import unicodedata
from collections.abc import Callable
from pathlib import Path
from pkgutil import get_importer
from typing import Any

from IPython.core import interactiveshell

_TAKE_A_PATH = re.compile(
    r"l?stat|access|open|(list|scan|ch|mk|rm)dir|remove|unlink|rename|replace|chmod|utime|\w+xattr"
)
_listdir, _lstat, _iglob = os.listdir, os.lstat, glob.iglob
_homes: list[str] = []


def install() -> None:
    """Call this before libraries are loaded: numpy, for one, keeps the `open` that it finds."""
    if sys.platform == "win32":
        return
    opener = _Lenient(io.open)
    vars(builtins)["open"] = vars(io)["open"] = vars(interactiveshell)["io_open"] = opener
    for name in filter(_TAKE_A_PATH.fullmatch, dir(os)):
        strict = getattr(os, name)
        setattr(os, name, _Lenient(strict))
        for able in (os.supports_fd, os.supports_dir_fd, os.supports_follow_symlinks):
            if strict in able:
                able.add(getattr(os, name))
    vars(glob)["iglob"] = _lenient_iglob
    sys.path_hooks.append(_lenient_importer)


def allow_in(home: Path) -> None:
    """Nothing changes until this is called, and nothing for absolute paths outside `home`."""
    _homes.append(str(home))


class _Lenient:
    """Not a function, which would turn into a method where a class keeps it."""

    def __init__(self, strict: Callable[..., Any]) -> None:
        self._strict = strict
        functools.update_wrapper(self, strict)

    def __call__(self, /, *arguments: Any, **options: Any) -> Any:
        if not (_homes and arguments) or any(options[o] for o in options if o.endswith("dir_fd")):
            return self._strict(*arguments, **options)
        name, (path, *rest) = self._strict.__name__, arguments
        mode = options.get("mode", rest[0] if rest else "r")
        # A student on Linux may write K.txt beside k.txt, and must not lose k.txt.
        is_new = name == "mkdir" or name == "open" and str(mode).startswith(("w", "x"))
        if name in ("rename", "replace") and rest:
            rest[0] = _meant(rest[0], is_new=True)
        return self._strict(_meant(path, is_new), *rest, **options)


def _meant(given: Any, is_new: bool = False) -> Any:
    """The path of the file that `given` stands for; `given` itself if it is right or hopeless."""
    path = os.fspath(given) if isinstance(given, os.PathLike) else given
    if not isinstance(path, str) or path.startswith("/") and not path.startswith(tuple(_homes)):
        return given
    with contextlib.suppress(OSError, ValueError):
        _lstat(path)
        return given
    *folders, name = re.split(r"[\\/]", path)
    folder = ""
    try:
        for part in folders:
            folder += f"{_entry(folder, part)}/"
        entry = _entry(folder, name)
    except (OSError, ValueError):
        return given
    meant = folder + (name if is_new else entry)
    return given if meant == path else meant


def _entry(folder: str, name: str) -> str:
    alike = [entry for entry in _listdir(folder or ".") if _folded(entry) == _folded(name)]
    return alike[0] if len(alike) == 1 else name


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def _lenient_iglob(pathname: Any, **options: Any) -> Any:
    if _homes and isinstance(pathname, str):
        pathname = pathname.replace("\\", "/")
    return _iglob(pathname, **options)


def _lenient_importer(folder: str) -> Any:
    """For a folder that was added to `sys.path`. Modules' names keep their case on any system."""
    meant = _meant(folder) if _homes else folder
    if meant == folder or not (finder := get_importer(meant)):
        raise ImportError(folder)
    return finder
