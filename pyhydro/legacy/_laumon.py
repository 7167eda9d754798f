"""The upper tail of the variance-ratio distribution: Laumon, Martin and Balland (1985)."""

from typing import cast

import numpy as np

from pyhydro.base.arguments import Integers, Numbers, Reals, plain, whole
from pyhydro.base.native import laumon as fortran
from pyhydro.legacy._call import evaluate


def q(f: Numbers, nu1: Numbers, nu2: Numbers, digits: int | None = 15) -> Reals:
    """The probability that a Fisher-Snedecor variable exceeds f (sections I to III).

    `digits` is the number of significant digits asked for; None gives all that a double holds.

    Parameters
    ----------
    f : array_like
        The variance ratio.
    nu1, nu2 : array_like
        The degrees of freedom, from 1 to 1,000,000.
    digits : int or None
        The significant digits asked for.

    Examples
    --------
    >>> f"{q(20, 9, 2000):.2e}"
    '1.73e-32'
    """
    digits = 18 if digits is None else whole(digits, "digits", 1, 40)
    return evaluate(fortran.q, f=f, nu1=nu1, nu2=nu2, digits=digits)


def q_terms(f: Numbers, nu1: Numbers, nu2: Numbers, digits: int | None = None) -> int | Integers:
    """The paper's number of terms N; with `digits` None, for an error of 2.94e-39 (section III).

    It is zero where the sum is finite: for an even nu1, for nu2 = 1, and for f = 0.

    Parameters
    ----------
    f : array_like
        The variance ratio.
    nu1, nu2 : array_like
        The degrees of freedom, from 1 to 1,000,000.
    digits : int or None
        The significant digits asked for.

    Examples
    --------
    >>> q_terms(0.001, 5, 19, None)
    363647
    """
    digits = 0 if digits is None else whole(digits, "digits", 1, 40)
    counts = evaluate(fortran.q_terms, f=f, nu1=nu1, nu2=nu2, digits=digits)
    return cast(int | Integers, plain(np.asarray(counts).astype(np.int64)))
