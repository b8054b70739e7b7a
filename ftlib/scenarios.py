"""Scenarios of equal, independent parts."""

from __future__ import annotations

import math
from numbers import Real
from typing import Any

from ftlib.errors import FaultTreeError
from ftlib.notation import counted
from ftlib.values import checked_array


def bernoulli(i: Any, n: Any, p: Any) -> Any:
    """The probability that exactly i out of n equal, independent parts fail.

    Each argument may also be a list or an array, and then the result is an array.

    Args:
        i: The number of parts that fail.
        n: The number of parts.
        p: The probability that one part fails.

    >>> import ftlib as ft
    >>> round(ft.bernoulli(1, 3, 0.1), 3)  # 3 × 0.1 × 0.9 × 0.9
    0.243
    """
    p = checked_array(p, "The probability p")
    if isinstance(i, Real) and isinstance(n, Real) and type(p) is float:
        return _binomial(i, n, p)
    import numpy as np

    if np.ndim(i) == np.ndim(n) == 0 and _checked_counts(i, n)[1] <= 50:
        return math.comb(int(n), int(i)) * p**i * (1 - p) ** (n - i)
    return np.vectorize(_binomial, otypes=[float])(i, n, p)


def _binomial(i: Any, n: Any, p: float) -> float:
    i, n = _checked_counts(i, n)
    if n <= 1000 and (powers := p**i * (1 - p) ** (n - i)) > 1e-300:
        return float(math.comb(n, i) * powers)
    if p in (0, 1):
        return float(i == n * p)
    # In logarithms, because the coefficient would overflow or the powers underflow.
    return math.exp(math.log(math.comb(n, i)) + i * math.log(p) + (n - i) * math.log1p(-p))


def _checked_counts(i: Any, n: Any) -> tuple[int, int]:
    for symbol, count in (("i", i), ("n", n)):
        if not isinstance(count, Real) or count < 0 or count % 1 != 0:
            raise FaultTreeError(
                f"{symbol} is a whole number from 0 up, not {count!r}. The order is "
                "bernoulli(i, n, p): i failures, n trials, probability p."
            )
    if i > n:
        raise FaultTreeError(
            f"There cannot be i = {counted(i, 'failure')} in only n = {counted(n, 'trial')}. "
            "The order is bernoulli(i, n, p)."
        )
    return int(i), int(n)
