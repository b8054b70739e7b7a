"""XML as a tree of elements that know their line. Entities are refused, never expanded."""

from __future__ import annotations

import re
from collections.abc import Iterable
from difflib import get_close_matches
from typing import NoReturn
from xml.parsers import expat

from ftlib.errors import FileError
from ftlib.files.memory import require_memory
from ftlib.files.text import decode, read_bytes
from ftlib.values import suggestion

_ATTRIBUTES = {"name", "value", "min", "max", "role", "type", "unit", "model", "level"}
_DECLARED = rb"""\s*<\?xml[^>]*encoding\s*=\s*["'](?![uU][tT][fF])([\w.-]+)"""
_MEMORY_PER_ELEMENT = 800  # bytes, with the gate or event that is made from it
_ENTITY = r"&(?!#|(?:amp|lt|gt|quot|apos);)([\w.-]+);"


class Element:
    __slots__ = ("attributes", "children", "line", "path", "tag", "text")

    def __init__(self, tag: str, attributes: dict[str, str], path: str, line: int) -> None:
        self.tag, self.attributes, self.path, self.line = tag, attributes, path, line
        self.children: list[Element] = []
        self.text = ""

    def __getitem__(self, attribute: str) -> str:
        value = self.attributes.get(attribute, "").strip()
        if not value:
            raise self.error(f'<{self.tag}> lacks its {attribute}. Add {attribute}="…".')
        return value

    def error(self, problem: str) -> FileError:
        return FileError(self.path, problem, f"line {self.line}")

    def unsupported(self, known: Iterable[str]) -> FileError:
        """An error about an element that cannot stand here, where the `known` ones can."""
        close = get_close_matches(self.tag.lower(), list(known), 1, 0.85)
        listed = ", ".join(f"<{tag}>" for tag in known)
        mend = f"Did you mean <{close[0]}>?" if close else f"Remove it, or use one of {listed}."
        return self.error(f"<{self.tag}> is not supported here. {mend if listed else 'Remove it.'}")

    def check(self) -> Element:
        """Refuse an attribute that would otherwise be passed over."""
        if not self.attributes.keys() <= _ATTRIBUTES:
            odd = min(self.attributes.keys() - _ATTRIBUTES)
            hint = suggestion(odd, sorted(_ATTRIBUTES))
            raise self.error(f"the attribute {odd!r} of <{self.tag}> is not supported. {hint}")
        return self

    def leaf(self) -> Element:
        if self.children:
            raise self.children[0].unsupported(())
        return self.check()

    def boolean(self) -> bool:
        value = self.leaf()["value"]
        if value.lower() not in ("true", "false", "1", "0"):
            raise self.error(f'<{self.tag}> has the value {value!r}. Write "true" or "false".')
        return value.lower() in ("true", "1")

    def count(self, attribute: str) -> int:
        if not (value := self[attribute]).isdecimal() or len(value) > 9:
            raise self.error(f"{attribute} of <{self.tag}> is {value!r}. Write a whole number.")
        return int(value)


def read_xml(path: str) -> Element:
    """The root element of a file."""
    text = _text(read_bytes(path), path)
    require_memory(path, _MEMORY_PER_ELEMENT * text.count("<"))
    # Decoding is done, so the declaration can go; a blank line before it then does no harm.
    text = re.sub(r"\A\s*<\?xml\s[^>]*\?>", lambda found: "\n" * found[0].count("\n"), text)
    parser = expat.ParserCreate()
    stack = [Element("", {}, path, 0)]

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag, attributes, path, parser.CurrentLineNumber)
        stack[-1].children.append(element)
        stack.append(element)

    def characters(data: str) -> None:
        if stack[-1].tag == "label":
            stack[-1].text += data
        elif not data.isspace():
            raise stack[-1].error(
                f"<{stack[-1].tag}> holds the loose text {data.strip()[:40]!r}. Put a description "
                'in a <label>, and a number in <float value="…"/>.'
            )

    def entity(name: str, *_: object, line: int = 0) -> NoReturn:
        problem = f"uses the XML entity {name!r}. Entities are not expanded: write out its text."
        raise FileError(path, problem, f"line {line or parser.CurrentLineNumber}")

    def doctype(*_: object) -> None:
        # After a DOCTYPE, the parser would drop an unknown entity from a name without a word.
        if found := re.search(_ENTITY, text):
            entity(found[1], line=text.count("\n", 0, found.start()) + 1)

    parser.buffer_text = True
    parser.StartElementHandler, parser.CharacterDataHandler = start, characters
    parser.EndElementHandler = lambda _: stack.pop()
    parser.EntityDeclHandler, parser.StartDoctypeDeclHandler = entity, doctype
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        inside = f" inside <{stack[-1].tag}> of line {stack[-1].line}" if len(stack) > 1 else ""
        raise FileError(
            path,
            f"is not well-formed XML: {expat.ErrorString(error.code)}{inside}. Check that the file "
            "is whole, that every tag and quote is closed, and that & is written as &amp;.",
            f"line {error.lineno}, column {error.offset + 1}",
        ) from None
    return stack[0].children[0]


def _text(content: bytes, path: str) -> str:
    if declared := re.match(_DECLARED, content):
        encoding = declared[1].decode()
        try:
            content = content.decode(encoding).encode()
        except (LookupError, UnicodeError):
            problem = f"cannot be read in its declared encoding, {encoding}. Save it as UTF-8."
            raise FileError(path, problem, "line 1") from None
    return decode(content, path)
