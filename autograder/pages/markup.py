"""Turning untrusted Markdown and LaTeX into HTML that runs no script and needs no network."""

import base64
import html
import re
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any
from xml.etree.ElementTree import Element

from jinja2 import Environment, PackageLoader, StrictUndefined
from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token
from markupsafe import Markup, escape
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from autograder.checks.display import rich_text
from autograder.course import words

MOST_CHARACTERS = 20_000
_FORMULA = re.compile(
    r"\$\$(?P<block>.+?)\$\$|(?P<environment>\\begin\{(\w+\*?)\}.+?\\end\{\3\})"
    r"|\$(?P<inline>(?:\\.|[^$\\])+)\$(?!\d)",
    re.DOTALL,
)
_FORMULA_IN_HTML = re.compile(
    rf"{_FORMULA.pattern}|(?P<kept><(?P<tag>code|pre)\b.*?</(?P=tag)>|<[^<>]*>)", re.DOTALL
)
_HARMLESS_TAG = re.compile(r"<br ?/?>|</?(sub|sup)>")
_LAYOUT = re.compile(
    r"display(style)?|math(variant|size)|stretchy|fence|form|accent(under)?|linethickness|notation"
    r"|(column|row)(align|spacing|lines)|[lr]space|(min|max)size|width|scriptlevel|movablelimits"
)


@lru_cache(maxsize=256)
def markdown(text: str) -> Markup:
    return Markup(_parser().render(_formulas_on_one_line(shortened(text))))


def authors_markdown(text: str) -> str:
    """Keeps the text's own HTML, links and pictures, so it is not for a student's text."""
    return str(_authors_parser().render(_formulas_on_one_line(text)))


def formula(latex: str, display: str = "inline") -> Markup:
    """MathML, which browsers draw by themselves; the source, if it is not sound LaTeX."""
    try:
        drawn = _mathml(convert_to_element(latex, display=display))
        return Markup(f'<math alttext="{html.escape(latex)}"{drawn.removeprefix("<math")}')
    except Exception:  # the converter has an exception class for each slip, and no base class
        return Markup("<code>{}</code>").format(latex)


def code(source: str) -> Markup:
    spans = highlight(shortened(source), PythonLexer(), HtmlFormatter(nowrap=True))
    return Markup(f'<pre class="code">{spans.rstrip()}</pre>')


def image(content: str, kind: str = "svg+xml") -> str:
    """An address for <img>, where a browser runs none of an SVG's scripts."""
    encoded = base64.b64encode(content.encode(errors="replace")).decode()
    return f"data:image/{kind};base64,{encoded if kind == 'svg+xml' else ''.join(content.split())}"


def shortened(text: str, most: int = MOST_CHARACTERS) -> str:
    return text if len(text) <= most else f"{text[:most]} … (shortened)"


def render(template: str, **values: Any) -> str:
    # JSON can carry half a surrogate pair, which no file can hold.
    return _templates().get_template(template).render(values).encode(errors="replace").decode()


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=PackageLoader("autograder.pages"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {
        "markdown": markdown,
        "code": code,
        "image": image,
        "points": words.points,
        "signed": lambda points: ("+" * (points > 0) + words.points(points)).replace("-", "−"),
        "counted": words.counted,
        "quoted": words.quoted,
        "some": words.some,
        "rich": lambda text: Markup(rich_text(shortened(text))),
    }
    return templates


@cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("js-default")  # with tables, and with HTML shown as text
    parser.inline.ruler.before("escape", "formula", _formula_or_tag)
    parser.add_render_rule("image", _picture)
    parser.add_render_rule("link_open", _link)
    return parser


@cache
def _authors_parser() -> MarkdownIt:
    parser = MarkdownIt("js-default", {"html": True})
    parser.validateLink = lambda url: True  # type: ignore[method-assign]  # it refuses a pasted SVG
    parser.inline.ruler.before("escape", "formula", _formula_or_tag)
    parser.add_render_rule("html_block", _html_with_formulas)
    return parser


def _formulas_on_one_line(text: str) -> str:
    """A displayed formula may hold lines that Markdown would take for a list or a heading."""
    return re.sub(r"(?s)\$\$.+?\$\$", lambda found: found[0].replace("\n", " "), text)


def _html_with_formulas(renderer: Any, tokens: Sequence[Token], at: int, *rest: Any) -> str:
    return _FORMULA_IN_HTML.sub(lambda found: found["kept"] or _drawn(found), tokens[at].content)


def _drawn(found: re.Match[str]) -> str:
    if found["inline"]:
        return str(formula(found["inline"]))
    return str(formula(found["block"] or found["environment"], "block"))


def _formula_or_tag(state: StateInline, silent: bool) -> bool:
    tag = _HARMLESS_TAG.match(state.src, state.pos, state.posMax)
    found = tag or _FORMULA.match(state.src, state.pos, state.posMax)
    if not found:
        return False
    if not silent:
        state.push("html_inline", "", 0).content = tag[0] if tag else _drawn(found)
    state.pos = found.end()
    return True


def _link(renderer: Any, tokens: Sequence[Token], at: int, options: Any, env: Any) -> str:
    """A link to another lesson or file leads nowhere from these pages, so it becomes text."""
    if not re.match(r"(?i)https?:|mailto:|#", str(tokens[at].attrs.get("href", ""))):
        return '<a style="color: inherit; text-decoration: none">'
    return str(renderer.renderToken(tokens, at, options, env))


def _picture(renderer: Any, tokens: Sequence[Token], at: int, options: Any, env: Any) -> str:
    address, text = str(tokens[at].attrs.get("src", "")), tokens[at].content
    if address.startswith("data:image/"):
        return str(Markup('<img src="{}" alt="{}">').format(address, text))
    return str(escape(f"[picture: {text or address}]"))


def _mathml(element: Element) -> str:
    """The converter passes \\text and \\href on as they are, so write out only what is safe."""
    tag = element.tag if re.fullmatch(r"m[a-z]+", element.tag) else "mrow"
    settings = "".join(
        f' {name}="{html.escape(value)}"'
        for name, value in element.attrib.items()
        if _LAYOUT.fullmatch(name)
    )
    text = html.escape(html.unescape(element.text or ""))
    return f"<{tag}{settings}>{text}{''.join(map(_mathml, element))}</{tag}>"
