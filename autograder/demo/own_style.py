"""Giving each synthetic student code and words of their own, as an honest class has."""

import ast
import random
import re

_ENDINGS = ("_1", "_a", "_mine", "_here", "_new", "2")
_REASONING = (
    ("We first", "Our group", "At the start we", "In the end we", "After a try we"),
    ("drew", "checked", "went over", "rebuilt", "talked through"),
    ("the tree", "each branch", "the model", "both cases", "the gates"),
    ("on paper,", "twice,", "together,", "step by step,", "from the top,"),
    ("and then", "before we", "after which we", "and later", "and finally"),
    ("moved", "doubled", "halved", "varied", "lowered"),
    ("one figure", "every input", "the largest term", "a slider", "the weakest part"),
    ("to see", "to learn", "to find out", "to test", "to settle"),
    ("what matters.", "how much changes.", "whether it holds.", "where it tips.", "who is right."),
    ("That gave", "It left", "This brought", "We ended with", "So we have"),
    ("a clear", "a rough", "a surprising", "a fair", "an uneasy"),
    ("picture.", "result.", "conclusion.", "estimate.", "view."),
)


def code(solution: str, needed: str, lesson: str, chance: random.Random) -> str:
    """The same calculation without comments or prints, and with other names and labels.

    Names that occur in the code `needed` stay, and so do labels that the `lesson` suggests.
    """
    try:
        tree = ast.parse(solution)
    except SyntaxError:  # one of IPython's magics
        return solution
    tree.body = [
        statement for statement in tree.body if not ast.unparse(statement).startswith("print(")
    ]
    nodes, ending = list(ast.walk(tree)), chance.choice(_ENDINGS)
    own = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    own -= {n.arg for n in nodes if isinstance(n, ast.arg)} | set(re.findall(r"\w+", needed))
    for node in nodes:
        if isinstance(node, ast.Name) and node.id in own:
            node.id += ending
        elif isinstance(node, ast.Call) and ast.unparse(node.func).startswith("ft."):
            node.keywords = [k for k in node.keywords if not _is_own_label(k, lesson)]
    return ast.unparse(tree)


def _is_own_label(keyword: ast.keyword, lesson: str) -> bool:
    match keyword:
        case ast.keyword(arg="name", value=ast.Constant(value=str(label))):
            return label.casefold() not in lesson.casefold()
    return False


def reasoning(chance: random.Random) -> str:
    return " ".join(map(chance.choice, _REASONING))
