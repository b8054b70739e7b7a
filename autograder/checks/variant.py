"""A variant: what one student or group is given. A release holds a pool of them, and no names."""

import base64
import hashlib
import json
import re
import unicodedata
import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from html import escape
from typing import Any

from autograder.checks.asked_figures import without_figures
from autograder.judging.answer_data import from_data, to_data
from autograder.judging.stored_words import as_shown, as_stored
from ftlib import Event, FaultTreeError, Node
from ftlib.values import suggestion

SECRET = "secret"  # the entry of a variant that only the master gets
PAPERS = "papers"  # the entry with the workbench's tabs: pages, by title


def plain_id(student_id: object) -> str:
    """Letter case, accents, spaces, "Group", leading zeros and an @domain do not count."""
    plain = unicodedata.normalize("NFKD", str(student_id)).casefold().partition("@")[0]
    plain = "".join(filter(str.isalnum, plain))
    return re.sub(r"(?<!\d)0+(?=\d)", "", re.sub(r"^(group|groep|team)(?=.)", "", plain))


def number_for(student_id: object, assignment: str, count: int) -> int:
    """From 1 to `count`. Students rely on it from one release to the next, so it may not change."""
    digest = hashlib.sha256(f"{assignment}/{plain_id(student_id)}".encode()).digest()
    return 1 + int.from_bytes(digest[:8]) % count


@dataclass(frozen=True)
class Deal:
    """Who has which variant, as a release tells it: by digests of their ids, without names."""

    assignment: str
    first: int  # the size of the pool when it was first released
    spare: Sequence[int] = ()  # the variants that were nobody's then
    ids: Mapping[str, int] = field(default_factory=dict)  # 0: their variant is still to be made

    @staticmethod
    def digests(assignment: str, numbers: Mapping[str, int]) -> dict[str, int]:
        """Make `ids`. Of two names that look alike, the later one gets the loose spellings."""
        plain = {plain_id(name): number for name, number in numbers.items()}
        exact = {_exact_id(name): n for name, n in numbers.items() if plain[plain_id(name)] != n}
        found = {_digest(assignment, name): n for name, n in (plain | exact).items()}
        return dict(sorted(found.items()))

    def to_data(self) -> dict[str, Any]:
        return {"first": self.first, "spare": list(self.spare), "ids": dict(self.ids)}

    def listed(self, student_id: object) -> int | None:
        """The variant of an id on the class list. None for any other."""
        keys = (_digest(self.assignment, spelt(student_id)) for spelt in (_exact_id, plain_id))
        return next((self.ids[key] for key in keys if key in self.ids), None)

    def for_stranger(self, student_id: object) -> int:
        """The variant of an id that is not on the class list. It never changes."""
        number = number_for(student_id, self.assignment, self.first)
        if self.spare and number not in self.spare:
            return self.spare[number_for(student_id, self.assignment, len(self.spare)) - 1]
        return number

    def number(self, student_id: object) -> int:
        return self.listed(student_id) or self.for_stranger(student_id)


def _exact_id(student_id: object) -> str:
    return f"={str(student_id).strip().casefold()}"


def _digest(assignment: str, name: str) -> str:
    return hashlib.sha256(f"id/{assignment}/{name}".encode()).hexdigest()[:16]


@dataclass(frozen=True)
class Page:
    """A picture or a piece of formatted text in a variant."""

    html: str

    def _repr_html_(self) -> str:
        return self.html

    def __repr__(self) -> str:
        return "(A picture or text. Run this cell in JupyterLab to see it.)"


class Variant:
    """Each thing that it gives is an attribute: `variant.events`. In a notebook it shows itself."""

    def __init__(self, number: int, given: Mapping[str, Any], whose: str = "") -> None:
        self.number, self._given, self._whose = number, dict(given), whose

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self._given:
            raise AttributeError(f"Your variant has no `{name}`. {suggestion(name, self._given)}")
        return self._given[name]

    def __dir__(self) -> list[str]:
        return ["number", *self._given]

    def __repr__(self) -> str:
        return f"Variant {self.number}" + (f", for {self._whose}" if self._whose else "")

    def papers_by_title(self) -> dict[str, str]:
        """The pages in its entry "papers", as HTML."""
        papers = self._given.get(PAPERS)
        entries = papers.items() if isinstance(papers, dict) else ()
        return {title: page.html for title, page in entries if isinstance(page, Page)}

    def _repr_html_(self) -> str:
        """Its pages; or, if it has none, its figures."""
        pages = [value.html for value in self._given.values() if isinstance(value, Page)]
        pages = pages or list(self.papers_by_title().values())
        rows = "".join(
            f"<div><code>variant.{escape(name)}</code>: {escape(_in_words(value))}</div>"
            for name, value in self._given.items()
            if name != SECRET and not pages
        )
        title = f'<div style="margin-bottom: .5em"><strong>{escape(repr(self))}</strong></div>'
        return f'<div class="ft-variant">{title}{"".join(pages)}{rows}</div>'


@dataclass
class Pool:
    assignment: str
    count: int
    entries: Sequence[dict[str, Any]] = ()  # as in the lesson file
    login: Callable[[], str] = str  # gives the id of whoever is logged in, if anyone is
    default: int | None = None  # for someone without an id
    deal: Deal | None = None
    # Asks the hub for the variant of whoever is logged in. Its class list is newer than `deal`.
    ask: Callable[[], int | None] = lambda: None
    warn: Callable[[str], None] = print

    @classmethod
    def of(cls, lesson_file: Mapping[str, Any], login: Callable[[str], str]) -> "Pool | None":
        """`login` takes the assignment's name."""
        if "variant" in lesson_file:  # the grader has chosen
            return cls("", 0, [lesson_file["variant"]])
        if "variants" not in lesson_file:
            return None
        assignment, entries = lesson_file["assignment"], lesson_file["variants"]
        if "solutions" in lesson_file:  # self-study
            return cls(assignment, len(entries), entries, default=1)
        deal = Deal(assignment, **lesson_file["deal"]) if "deal" in lesson_file else None
        return cls(assignment, len(entries), entries, partial(login, assignment), deal=deal)

    def entry(self, student_id: object, number: object) -> tuple[dict[str, Any], str]:
        chosen, whose = self.choose(student_id, number) if self.count else (1, "")
        return self.entries[chosen - 1], whose

    def choose(self, student_id: object, number: object) -> tuple[int, str]:
        """A variant's number, and the id that led to it."""
        if number is not None:
            if type(number) is not int or not 1 <= number <= self.count:
                raise FaultTreeError(f"The variants are numbered from 1 to {self.count}.")
            return number, ""
        typed = "" if student_id in (None, ...) else str(student_id).strip()
        if whose := typed or self.login():
            return self._variant_of(whose, None if typed else self.ask())
        if self.default is None:
            raise FaultTreeError(
                'Type your id between the quotes, as in `check.variant("jdevries")`, and run this '
                "cell again. If you hand in as a group, type the name of your group."
            )
        return self.default, ""

    def _variant_of(self, whose: str, from_hub: int | None) -> tuple[int, str]:
        deal = self.deal or Deal(self.assignment, self.count)
        number = deal.listed(whose) if from_hub is None else from_hub
        if number == 0 or (number or 0) > self.count:
            raise FaultTreeError(
                f"This copy of {self.assignment} does not have the variant of {whose} yet. Rename "
                "your folder, and get the assignment again. If you then see this message again, "
                "ask your instructor to release it again."
            )
        if number is None and deal.ids:
            self.warn(
                f"This may not be your variant: this copy of the assignment does not know the id "
                f"{whose!r}. Check how the class list spells it. If you work alone, as in a resit, "
                "type your own id. If you joined late, get the assignment again."
            )
            return deal.for_stranger(whose), f"an unknown id ({whose})"
        return number or deal.for_stranger(whose), whose


def pack(given: Mapping[str, Any]) -> str:
    """All but the secret, as text. It is compressed, since a release holds many drawings."""
    public = without_figures(given)
    return _packed({name: _encode(name, value) for name, value in public.items() if name != SECRET})


def reworded(text: str, reword: Callable[[str], str]) -> str:
    """A packed variant, with other words in its pages."""
    content = content_of(text)
    for data in (data for data in content.values() if isinstance(data, dict)):
        if "page" in data:
            data["page"] = reword(data["page"])
        elif "pages" in data:
            data["pages"] = {title: reword(html) for title, html in data["pages"].items()}
    return _packed(content)


def _packed(content: Mapping[str, Any]) -> str:
    return base64.b64encode(zlib.compress(json.dumps(content).encode(), 9)).decode()


def unpack(text: str) -> dict[str, Any]:
    return {name: _decode(name, data) for name, data in content_of(text).items()}


def content_of(text: str) -> dict[str, Any]:
    return dict(json.loads(zlib.decompress(base64.b64decode(text))))


def _encode(name: object, value: Any) -> Any:
    if not isinstance(name, str) or not name.isidentifier() or name[0] == "_" or name == "number":
        raise FaultTreeError(f"A variant cannot have an entry {name!r}. Name it as a variable.")
    if (html := _as_page(value)) is not None:
        return {"page": as_stored(html)}
    if name == PAPERS and isinstance(value, dict):
        pages = {str(title): _as_page(paper) for title, paper in value.items()}
        if None not in pages.values():
            return {"pages": {title: as_stored(html or "") for title, html in pages.items()}}
    data = to_data(value)
    if re.search(r'\{"(object|function|choice|problem)": ', json.dumps(data)):
        raise FaultTreeError(
            f"The variant's `{name}` cannot travel with the release. Use numbers, text, events, "
            f"lists, dictionaries, a drawing or HTML(…), or put it under `{SECRET}`."
        )
    return data


def _as_page(value: Any) -> str | None:
    if isinstance(value, Node):
        return None
    if isinstance(html := getattr(value, "html", None), str):  # a Diagram
        return html
    return value._repr_html_() if hasattr(value, "_repr_html_") else None


def _decode(name: str, data: Any) -> Any:
    if isinstance(data, dict) and "pages" in data:
        return _Named(name, {title: Page(as_shown(html)) for title, html in data["pages"].items()})
    if isinstance(data, dict) and "page" in data:
        return Page(as_shown(data["page"]))
    value = from_data(data)
    return _Named(name, value) if isinstance(value, dict) else value


class _NotGiven(FaultTreeError, KeyError):
    __str__ = FaultTreeError.__str__


class _Named(dict[Any, Any]):
    def __init__(self, name: str, entries: Mapping[Any, Any]) -> None:
        super().__init__(entries)
        self._name = name

    def __missing__(self, key: object) -> Any:
        known = ", ".join(map(str, self))
        raise _NotGiven(f"Your variant's `{self._name}` has no {key!r}. It has: {known}.")


def _in_words(value: Any) -> str:
    if isinstance(value, Event):
        return f"{value.label or value.name}, with probability {value.p:g}"
    if isinstance(value, dict):
        return "; ".join(f"{name}: {_in_words(entry)}" for name, entry in value.items())
    if isinstance(value, list | tuple):
        words = list(map(_in_words, value))
        are_copies = len(words) > 1 and len(set(words)) == 1 and isinstance(value[0], Event)
        return f"{len(words)} times: {words[0]}" if are_copies else ", ".join(words)
    return str(value)
