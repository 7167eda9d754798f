"""The upper tail of the variance-ratio law: Laumon, Martin and Balland (1985)."""

from typing import Any

import numpy as np

from pyhydro.base.arguments import plain, whole
from pyhydro.legacy._call import evaluate


def q(f: Any, nu1: Any, nu2: Any, digits: int | None = 15) -> Any:
    """The probability that a Fisher-Snedecor variable exceeds f.

    `digits` is the number of significant digits asked for; None gives all that a double holds.

    Examples
    --------
    >>> f"{q(20, 9, 2000):.2e}"
    '1.73e-32'
    """
    digits = 18 if digits is None else whole(digits, "digits", 1, 40)
    return evaluate("q", f=f, nu1=nu1, nu2=nu2, digits=digits)


def q_terms(f: Any, nu1: Any, nu2: Any, digits: int | None = None) -> Any:
    """The paper's number of terms N; with `digits` None, for an error of 2.94e-39.

    It is zero where the sum is finite: for an even nu1, for nu2 = 1, and for f = 0.

    Examples
    --------
    >>> q_terms(0.001, 5, 19, None)
    363647
    """
    digits = 0 if digits is None else whole(digits, "digits", 1, 40)
    counts = evaluate("q_terms", f=f, nu1=nu1, nu2=nu2, digits=digits)
    return plain(np.asarray(counts).astype(np.int64))
