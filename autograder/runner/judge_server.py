"""The judge's process. It holds the keys, runs no student code, and gets answers only as data.

Each request names a check. The judge asks back for the keys and for each answer that it needs.
"""

import json
from functools import lru_cache
from typing import Any

from autograder.answer_kinds.judge import judge
from autograder.answer_kinds.sealed_key import Keys
from autograder.answer_kinds.table import read_keys
from autograder.judging.answer_data import from_data, to_data
from autograder.judging.answers import Answers
from autograder.runner import child
from ftlib import FaultTreeError, Node, set_node_limit

_NODE_LIMIT, _MEMORY_MB = 500_000, 600


def main() -> None:
    requests, replies = child.private_pipes()

    def ask(message: dict[str, Any]) -> Any:
        child.send(replies, message)
        return json.loads(requests.readline())["data"]

    @lru_cache(maxsize=32)
    def keys(digest: str) -> Keys:
        return read_keys(json.loads(ask({"keys": digest}))["keys"])

    child.load_drawing()
    set_node_limit(_NODE_LIMIT)
    child.limit("AS", child.memory_in_use() + _MEMORY_MB * 2**20)
    child.send(replies, {"ready": True})
    for request in map(json.loads, requests):
        name, answers = request["name"], Answers(lambda question: ask({"question": question}))
        verdict = judge(name, keys(request["keys"]), answers)
        has_tree = isinstance(answers[name], Node)
        # The verdict goes first, so that a tree that is too much to draw keeps its marks.
        child.send(replies, {"verdict": verdict.to_dict(), "has_tree": has_tree})
        if has_tree:
            child.send(replies, {"picture": _picture(json.dumps(to_data(answers[name])))})


@lru_cache(maxsize=100)  # many students build the very same tree
def _picture(data: str) -> str:
    try:
        return str(from_data(json.loads(data)).draw().svg)
    except FaultTreeError:
        return ""


if __name__ == "__main__":
    main()
