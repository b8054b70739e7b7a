"""What programs can be written against: listing it for a release, and finding it again today."""

import argparse
import ast
import inspect
import re
from importlib import import_module
from unittest import mock

import click

PACKAGES = ("ftlib", "autograder")
_P = inspect.Parameter


def names(code):
    """By module, each public name with its parameters, or None if it is not called.

    In a release without a list of public names, that is every name without an underscore.
    """
    found, has_list = {}, (code / "docs" / "public.md").exists()
    for path in sorted(path for package in PACKAGES for path in (code / package).rglob("*.py")):
        if path.stem == "__init__" or not path.stem.startswith("_"):
            dotted = ".".join(path.relative_to(code).with_suffix("").parts)
            module = import_module(dotted.removesuffix(".__init__"))
            own = _offered(module) if has_list else _defined(module, path)
            if own or not has_list:
                found[module.__name__] = {
                    name: _parameters(look_up(module, name)) for name in _with_members(module, own)
                }
    return found


def _offered(module):
    """Without the modules among them, which have their own names."""
    names = vars(module).get("__all__", ())
    return [name for name in names if not inspect.ismodule(getattr(module, name, module))]


def _defined(module, path):
    own = [*vars(module).get("__all__", ()), *vars(module).get("_LAZY", ())]
    if "__dir__" in vars(module):  # a package that loads its parts on first use
        own += dir(module)
    for statement in ast.parse(path.read_text("utf-8")).body:
        match statement:
            case ast.FunctionDef() | ast.AsyncFunctionDef() | ast.ClassDef():
                own.append(statement.name)
            case ast.Assign() | ast.AnnAssign(value=ast.expr()):
                for target in getattr(statement, "targets", None) or [statement.target]:
                    own += [n.id for n in getattr(target, "elts", [target]) if hasattr(n, "id")]
            case ast.ImportFrom() if path.stem == "__init__" and _is_ours(statement.module):
                own += [alias.asname or alias.name for alias in statement.names]
    return own


def _with_members(module, own):
    for name in sorted({name for name in own if not name.startswith("_")}):
        yield name
        if inspect.isclass(value := getattr(module, name)):
            yield from (f"{name}.{member}" for member in _members(value))


def _is_ours(module):
    return str(module).partition(".")[0] in PACKAGES


def _members(cls):
    found = set()
    for base in cls.__mro__:
        if _is_ours(base.__module__):
            found |= {*vars(base), *inspect.get_annotations(base)}
    return sorted(name for name in found if not name.startswith("_") or name == "__call__")


def look_up(module, dotted):
    """Raises AttributeError for what is missing. A field without a default gives None."""
    name, _, member = dotted.partition(".")
    value = getattr(module, name)
    if not member:
        return value
    if any(member in inspect.get_annotations(base) for base in getattr(value, "__mro__", ())):
        return getattr(value, member, None)
    return getattr(value, member)


def _parameters(value):
    if not (inspect.isroutine(value) or inspect.isclass(value)) or not _is_ours(value.__module__):
        return None
    try:
        parameters = inspect.signature(value).parameters.values()
    except ValueError:  # such as an exception that adds nothing to its base
        return None
    return [[p.name, p.kind.name, p.default is not _P.empty] for p in parameters]


def unbound_call(released, function):
    """Why some call that fitted the `released` parameters does not fit `function`; else ""."""
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        return "it cannot be called"
    kinds = {kind for _, kind, _ in released}
    for with_optional in (False, True):
        given = [(name, kind) for name, kind, optional in released if with_optional or not optional]
        for by_place in ({"POSITIONAL_ONLY"}, {"POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD"}):
            places = [name for name, kind in given if kind in by_place]
            words = {n: n for n, kind in given if kind not in by_place and "VAR_" not in kind}
            if with_optional and "VAR_POSITIONAL" in kinds and len(by_place) == 2:
                places += ["more"] * 9
            if with_optional and "VAR_KEYWORD" in kinds:
                words["any_other"] = "any_other"
            try:
                bound = signature.bind(*places, **words)
            except TypeError as error:
                return str(error)
            for name, value in bound.arguments.items():
                if (
                    isinstance(value, str)
                    and value != name
                    and (value, "POSITIONAL_ONLY") not in given
                ):
                    return f"the place of {value} is taken by {name}"
    return ""


def programs(code):
    """The modules that the manual and the course template start with `python -m`."""
    files = [code / "README.md", *code.glob("docs/*.md"), *code.glob("course/**/*")]
    text = "\n".join(path.read_text("utf-8") for path in files if path.is_file())
    named = re.findall(r"""-m["', ]+((?:autograder|ftlib)\.[\w.]+)""", text)
    mains = [f"{name}.__main__" for name in PACKAGES if (code / name / "__main__.py").exists()]
    return sorted({*named, *mains})


def flags():
    """By command, each flag and argument: how many values it takes, which, and if it must come."""
    from autograder.cli import ftcourse
    from ftlib.cli import main

    found = {"ftcourse": dict(_click_flags(ftcourse))}
    for name in ftcourse.list_commands(None):
        found[f"ftcourse {name}"] = dict(_click_flags(ftcourse.get_command(None, name)))
    for name in _subparsers(main, "--help"):
        found[f"ftlib {name}"] = dict(_argparse_flags(_subparsers(main, name)[name]))
    return found


def _flag(values, repeats, choices, required):
    choices = sorted(map(str, choices or ()))
    return {"values": values, "repeats": repeats, "choices": choices, "required": required}


def _click_flags(command):
    arguments = [p for p in command.params if isinstance(p, click.Argument)]
    for p in command.params:
        values = 0 if getattr(p, "is_flag", False) else p.nargs
        spellings = [f"argument {arguments.index(p) + 1}"] if p in arguments else p.opts
        for spelling in (*spellings, *p.secondary_opts):
            yield spelling, _flag(values, p.multiple, getattr(p.type, "choices", ()), p.required)


def _argparse_flags(parser):
    arguments = [action for action in parser._actions if not action.option_strings]
    for a in parser._actions:
        repeats = isinstance(a, argparse._AppendAction)
        for spelling in a.option_strings or [f"argument {arguments.index(a) + 1}"]:
            yield spelling, _flag(1 if a.nargs is None else a.nargs, repeats, a.choices, a.required)


def _subparsers(main, word):
    """The parsers that `ftlib WORD` builds, caught before they parse."""

    class Built(Exception):
        pass

    def stop(parser, *arguments):
        raise Built(parser._subparsers._group_actions[0].choices)

    try:
        with mock.patch.object(argparse.ArgumentParser, "parse_args", stop):
            main([word])
    except Built as built:
        return built.args[0]
    raise AssertionError("ftlib parsed no arguments")
