"""A notebook's variables as the judge sees them: as data, asked for one at a time.

`reply` runs where the variables are, and `Answers` where the judge is. When grading, those are two
processes. In a notebook they are one, and the verdict is the same.
"""

import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from types import FrameType, ModuleType
from typing import Any

from autograder.judging import typed
from autograder.judging.answer_data import from_data, to_data
from ftlib import FaultTreeError

Ask = Callable[[dict[str, Any]], Any]
# What a calculator has a key for is part of writing a formula out.
_ARITHMETIC = {"comb", "binom", "perm", "factorial", "gamma", "gammaln", "expm1", "log1p"}
_LOOKING_UP = {"__getattr__", "__get__"}


def reply(variables: Mapping[str, Any], question: dict[str, Any]) -> Any:
    """Give a variable's value or, if the question has arguments, what that function gives.

    A question for the variable's "cell" gets None outside a notebook. The grader answers it itself.
    """
    if "cell" in question:
        history = variables.get("In")
        has_run = isinstance(history, list) and len(history) > 1
        return typed.cell_of(question["name"], variables["In"]) if has_run else None
    value = variables.get(question["name"], ...)
    if "arguments" not in question:
        return to_data(value)
    arguments = [from_data(argument) for argument in question["arguments"]]
    watch = LibraryWatch(question["forbidden"])
    try:
        result = watch.call(value, arguments)
    except NotImplementedError:
        result = ...
    except (Exception, SystemExit) as error:
        return {"error": f"{type(error).__name__}: {str(error)[:200]}"}
    return {"result": to_data(result), "library": watch.used}


class CallFailed(FaultTreeError):
    """The student's function stopped with this error."""


class Function:
    """A function of the student's, which runs in their process."""

    def __init__(self, name: str, ask: Ask) -> None:
        self._name, self._ask = name, ask
        self.forbidden: Sequence[str] = ()
        self.library = ""  # the forbidden one that it has used

    def __call__(self, *arguments: Any) -> Any:
        sent = [to_data(argument) for argument in arguments]
        said = self._ask({"name": self._name, "arguments": sent, "forbidden": [*self.forbidden]})
        if not isinstance(said, dict) or "result" not in said:
            why = said.get("error") or said.get("problem") if isinstance(said, dict) else ""
            raise CallFailed(str(from_data(why))[:300])
        if said.get("library") in self.forbidden:
            self.library = said["library"]
        return from_data(said["result"])


class Answers(Mapping[str, Any]):
    """Each variable is asked for once, so it cannot change while it is judged."""

    def __init__(self, ask: Ask) -> None:
        self._ask = ask
        self._values: dict[str, Any] = {}

    @classmethod
    def of(cls, variables: Mapping[str, Any]) -> "Answers":
        return variables if isinstance(variables, cls) else cls(partial(reply, variables))

    def __getitem__(self, name: str) -> Any:
        """A variable that does not exist is `...`, as one that is not filled in."""
        if name not in self._values:
            value = from_data(self._ask({"name": name}))
            self._values[name] = Function(name, self._ask) if callable(value) else value
        return self._values[name]

    def is_typed(self, name: str) -> bool:
        """Tell whether the variable's cell has its value in plain numbers and text."""
        source = self._ask({"name": name, "cell": True})
        return source is None or typed.is_typed(source, name, self[name])

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)


class LibraryWatch:
    """Notices that a function lets a library do the work, unless its author hides that."""

    def __init__(self, forbidden: Sequence[str]) -> None:
        self._forbidden = forbidden
        self._inside: FrameType | None = None  # the call by which a library was entered
        self.used = ""

    def call(self, function: Callable[..., Any], arguments: Sequence[Any]) -> Any:
        if not self._forbidden:
            return function(*arguments)
        self._look_at(getattr(function, "func", function))
        before = sys.getprofile()
        sys.setprofile(self._watch)
        try:
            return function(*arguments)
        finally:
            sys.setprofile(before)

    def _watch(self, frame: FrameType, event: str, argument: Any) -> None:
        if self._inside:
            if event == "return" and frame is self._inside:
                self._inside = None
        elif event == "call":
            package = str(frame.f_globals.get("__name__")).partition(".")[0]
            if package == "importlib" or package in self._forbidden:
                self._inside = frame
                if package != "importlib" and frame.f_code.co_name not in _ARITHMETIC | _LOOKING_UP:
                    self.used = package
        elif event == "return":
            for value in _named_in(frame):
                self._look_at(value)

    def _look_at(self, value: Any) -> None:
        """A compiled function such as `scipy.special.bdtr` is called without a trace."""
        if type(value).__name__ == "ufunc" and value.__name__ not in _ARITHMETIC:
            for package in self._forbidden:
                homes = filter(None, map(sys.modules.get, (package, f"{package}.special")))
                if any(vars(home).get(value.__name__) is value for home in homes):
                    self.used = package


def _named_in(frame: FrameType) -> Iterator[Any]:
    """The values that the frame's code names, also as `module.name`."""
    names = frame.f_code.co_names
    waiting = [*frame.f_locals.values(), *(frame.f_globals.get(name) for name in names)]
    seen: set[int] = set()
    while waiting:
        if id(value := waiting.pop()) not in seen:
            seen.add(id(value))
            yield value
            if isinstance(value, ModuleType):
                waiting += [vars(value).get(name) for name in names]
