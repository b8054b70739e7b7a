"""A notebook's variables as the judge sees them: as data, asked for one at a time.

`reply` runs where the variables are, and `Answers` where the judge is. When grading, those are two
processes. In a notebook they are one, and the verdict is the same.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from autograder.checks.answer_data import from_data, to_data
from autograder.checks.by_hand import LibraryWatch
from ftlib import FaultTreeError

Ask = Callable[[dict[str, Any]], Any]


def reply(variables: Mapping[str, Any], question: dict[str, Any]) -> Any:
    """A variable's value or, if the question has arguments, what that function gives."""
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

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)
