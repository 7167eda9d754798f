"""The numbers that archives write in place of a missing value.

A file's codes are read as missing. In an array only NaN is, so a code there earns a warning.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.messages import warn_of

CODES = (-999.0, -9999.0, -99999.0, -999999.0, -999.9, -999.99, -9999.9, -9999.99)
_IN_ANY_PRECISION = np.union1d(CODES, np.array(CODES, dtype=np.float32))


def is_code(smallest: Any) -> Any:
    """Only a sample's smallest value is suspect: among lower ones, -999 is an ordinary number."""
    low = smallest <= max(CODES)
    return np.isin(smallest, _IN_ANY_PRECISION) if low.any() else low


def code_doubts(values: ArrayLike) -> list[Doubt]:
    """The doubt that these values, or their smallest, raise; if any."""
    smallest = np.fmin.reduce(np.asarray(values), axis=None, initial=0.0)
    if not is_code(smallest):
        return []
    text = (
        f"the value {smallest:g} is used as data, but looks like a code for a missing one; "
        "if it is, replace it with NaN"
    )
    return [Doubt(Code.MISSING_CODE, text)]


def warn_of_code(values: ArrayLike) -> None:
    warn_of(code_doubts(values))
