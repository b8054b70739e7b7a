"""What is public, and that each concept stays in its home. `lint-imports` holds the layers."""

import ast
import re
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from autograder.course import notebook
from autograder.course.folder import Folders
from tests.support import ROOT

SOURCE = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for package in ("ftlib", "autograder")
    for path in (ROOT / package).rglob("*.py")
}
OURS = {name: path.read_text("utf-8") for name, path in SOURCE.items() if "old_paths" not in name}


def listed():
    page = (ROOT / "docs/public.md").read_text("utf-8")
    rows = re.findall(r"(?m)^\| `([\w.]+)` \| (.*) \|$", page)
    return {module: sorted(re.findall(r"`(\w+)`", names)) for module, names in rows}


def imports(code):
    for module, names in re.findall(r"from ((?:autograder|ftlib)[\w.]*) import (\w[\w, ]*)", code):
        yield from ((module, name.split()[0]) for name in names.split(","))


def test_the_manual_lists_just_what_each_module_offers():
    declared = [name for name, code in OURS.items() if re.search(r"(?m)^ *__all__", code)]
    assert {name for name in OURS if SOURCE[name].stem == "__init__"} <= set(declared)
    offered = {name: sorted(vars(import_module(name))["__all__"]) for name in declared}
    assert listed() == {name: names for name, names in offered.items() if names}
    for module, names in listed().items():
        for name in names:
            assert hasattr(import_module(module), name) or find_spec(f"{module}.{name}")


def test_the_masters_the_template_and_the_manual_import_only_what_is_offered():
    files = [*ROOT.glob("docs/*.md"), *ROOT.glob("course/**/*.py"), *ROOT.glob("notebooks/*/*.py")]
    texts = [path.read_text("utf-8") for path in files]
    for master in ROOT.glob("notebooks/*/*.ipynb"):
        texts += [cell["source"] for cell in notebook.read_cells(master)]
    used, offered = {pair for text in texts for pair in imports(text)}, listed()
    assert len(used) > 20
    assert [
        (module, name)
        for module, name in used
        if name not in offered.get(module, ()) and f"{module}.{name}" not in offered
    ] == []


def test_our_own_code_imports_no_old_path():
    """mypy refuses an old name in a module that still exists, but not a module that has moved."""
    for name, code in OURS.items():
        named = re.findall(r"""(?:from |["'])((?:autograder|ftlib)\.[a-z_.]+[a-z])[ "':]""", code)
        assert [module for module in named if module not in SOURCE] == [], name


def test_only_course_spells_the_names_in_a_course_folder():
    names = {path.name for path in vars(Folders("")).values() if isinstance(path, Path)} - {""}
    spelt = set()
    for module, code in OURS.items():
        for node in ast.walk(ast.parse(code)):
            if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Div):
                parts = [node.right]
            elif isinstance(node, ast.Call) and re.search("[pP]ath$|glob$", ast.unparse(node.func)):
                parts = node.args
            else:
                continue
            texts = (ast.unparse(part).removeprefix("f") for part in parts)
            if any(text[0] == "'" and text.strip("'").split("/")[0] in names for text in texts):
                spelt.add(module)
    assert spelt == {"autograder.course.folder"}
