"""Keeps the module paths and names of earlier releases importable."""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

# Within `autograder`: "old.module" or "old.module:name", and where it is now.
MOVED = {
    "authoring.config": "nbconfig",
    "authoring.config:configure": "nbconfig:configure_release",
    "authoring.harvest": "authoring.gather_keys",
    "authoring.master": "authoring.master_lesson",
    "authoring.notebook": "course.notebook",
    "authoring.notebook:failure": "authoring.own_process",
    "authoring.notebook:in_own_process": "authoring.own_process",
    "authoring.notebook:run_cells": "authoring.own_process",
    "authoring.rehearse": "authoring.trial_run",
    "authoring.tabulate": "authoring.follow_through_tables",
    "cases.afsluitdijk.show.wiring:sliders": "cases.afsluitdijk.show.what_if",
    "checks.counterexample:says": "checks.situation_arrays",
    "checks.counterexample:situations": "checks.situation_arrays",
    "checks.lesson:open_lesson": "lesson",
    "checks.marking": "checks.test_cell",
    "course:FORMAT": "course.folder",
    "course:Settings": "course.folder",
    "exchange.config": "course.exchange_settings",
    "exchange.config:configure": "nbconfig:configure_exchange",
    "grading.config": "nbconfig",
    "grading.config:configure": "nbconfig:configure_grading",
    "grading.execute": "runner.execute",
    "grading.hosts": "runner.hosts",
    "grading.hosts:family": "runner.channel",
    "grading.kernel": "runner.kernel",
    "grading.kernel:KEPT_FORMS": "runner.shell",
    "grading.marks": "grading.gradebook_entry",
    "grading.notes": "runner.graded_notebook",
    "grading.notes:clean": "course.words",
    "grading.sandbox": "runner.sandbox",
    "grading.session": "runner.session",
    "grading.settings": "runner.settings",
    "grading.skeleton": "runner.skeleton",
    "grading.warm": "runner.fork_server",
    "hub.members": "roster.members",
    "hub.settings": "course.hub_settings",
    "lab": "study.lab",
    "nbconfig:load_config": "course.nbgrader_calls",
    "nbconfig:nbgrader_api": "course.nbgrader_calls",
    "resources": "course.resources",
    "study.record": "study.progress_file",
    "term.answers": "pages.shown_answers",
    "term.archive": "lms.archive",
    "term.attention": "results.needs_review",
    "term.charts": "pages.charts",
    "term.clock": "course.clock",
    "term.config": "nbconfig",
    "term.config:configure": "nbconfig:configure_results",
    "term.demo": "demo.lms_and_markers",
    "term.exchanging": "course.nbgrader_calls",
    "term.exchanging:available": "course.nbgrader_calls:has_exchange",
    "term.exchanging:run": "course.nbgrader_calls:run_exchange",
    "term.export": "lms.export",
    "term.feedback": "pages.feedback",
    "term.late": "grading.late_penalties",
    "term.lms_download": "lms.downloads",
    "term.lms_names": "lms.file_names",
    "term.marked_once": "grading.group_marks",
    "term.marking_view": "pages.formgrader_view",
    "term.marks": "results.mark_sheet",
    "term.markup": "pages.markup",
    "term.penalty": "roster.late_rule",
    "term.questions": "results.questions",
    "term.records": "roster.records",
    "term.report": "pages.report",
    "term.roster": "roster.class_list",
    "term.roster_file": "roster.class_list_file",
    "term.slips": "demo.typical_mistakes",
    "term.status": "pages.status",
    "term.stored": "course.stored",
    "term.submissions": "roster.submissions",
    "term.synthetic": "demo.synthetic",
    "term.teams": "roster.teams",
    "term.words": "course.words",
    "term.work": "runner.graded_notebook",
}
_PREFIX = "autograder."
_WITH_MOVED_NAMES = {old.partition(":")[0] for old in MOVED if ":" in old}
_FORMER_PACKAGE = "term"
_before_patching: dict[tuple[str, str], Any] = {}


def install() -> None:
    sys.meta_path.insert(0, _Finder())


def _look_up(old: str, name: str) -> Any:
    place = MOVED.get(f"{old}:{name}") or MOVED.get(old)
    if place is None or name == "__path__":
        raise AttributeError(f"module '{_PREFIX}{old}' has no attribute {name!r}")
    module, _, new_name = place.partition(":")
    return getattr(import_module(_PREFIX + module), new_name or name)


class _MovedModule(ModuleType):
    """Reads and sets the names of the module that took its place."""

    def _new(self) -> ModuleType:
        return import_module(_PREFIX + MOVED[self.__name__.removeprefix(_PREFIX)])

    def __getattr__(self, name: str) -> Any:
        if name == "__all__":
            return [public for public in dir(self) if not public.startswith("_")]
        return _look_up(self.__name__.removeprefix(_PREFIX), name)

    def __setattr__(self, name: str, value: Any) -> None:
        if name.startswith("__"):
            super().__setattr__(name, value)
            return
        if hasattr(self._new(), name):
            _before_patching.setdefault((self.__name__, name), getattr(self._new(), name))
        setattr(self._new(), name, value)

    def __delattr__(self, name: str) -> None:
        """Tools that patch a name undo that by deleting it, as it is not this module's own."""
        if (self.__name__, name) in _before_patching:
            setattr(self._new(), name, _before_patching.pop((self.__name__, name)))
        else:
            delattr(self._new(), name)

    def __dir__(self) -> list[str]:
        old = f"{self.__name__.removeprefix(_PREFIX)}:"
        return [*dir(self._new()), *(n.removeprefix(old) for n in MOVED if n.startswith(old))]


class _WithMovedNames(SourceFileLoader):
    """Loads a module that still exists, and lets it find the names that have left it."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        vars(module)["__getattr__"] = partial(_look_up, self.name.removeprefix(_PREFIX))


class _Finder(MetaPathFinder, Loader):
    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        old = fullname.removeprefix(_PREFIX) if fullname.startswith(_PREFIX) else ""
        if old in MOVED or old == _FORMER_PACKAGE:
            return ModuleSpec(fullname, self, is_package=old == _FORMER_PACKAGE)
        spec = PathFinder.find_spec(fullname, path) if old in _WITH_MOVED_NAMES else None
        if spec and spec.origin:
            spec.loader = _WithMovedNames(fullname, spec.origin)
        return spec

    def create_module(self, spec: ModuleSpec) -> ModuleType | None:
        return _MovedModule(spec.name) if spec.name.removeprefix(_PREFIX) in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        pass
