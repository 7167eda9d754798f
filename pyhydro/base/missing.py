"""The numbers that archives write in place of a missing value.

A file's codes are read as missing. In an array only NaN is, so a code there earns a warning.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pyhydro.base.arguments import Array
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.messages import warn_of
from pyhydro.base.wording import either, option

CODES = (-999.0, -9999.0, -99999.0, -999999.0, -999.9, -999.99, -9999.9, -9999.99)
_IN_ANY_PRECISION = np.union1d(CODES, np.array(CODES, dtype=np.float32))
#: These may be data too, so they are suspect only where they repeat.
_HIGH_CODES = (99.0, 99.9, 99.99, 999.0, 999.9, 999.99, 9999.0, 9999.9, 9999.99, 99999.0, 999999.0)
#: The fill values of CMIP, GrADS' and others' grids, NetCDF, and the largest single precision.
_FILL_VALUES = (1e20, 9.999e20, 1e30, 1e36, 9.96921e36, 3.4028235e38)
#: A code may differ by this share, as it does in single precision.
_PRECISION = 1e-6
#: Data are at least so many times smaller than a fill value.
_BELOW_FILL = 1e6
#: A value stands out if it comes over so many times as often as each of so many on either side.
_SPIKE_RATIO = 3
_NEIGHBOURS = 5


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


def missing_advice(code: float) -> str:
    """Return the advice on how to make a code a missing value."""
    setting = option("missing", f"{code:g}")
    return either(f"replace it with NaN, or read the file with {setting}", f"give {setting}")


def impossible_value_advice(value: float) -> str:
    """Return the advice on a value that cannot be data, and may stand for a missing one."""
    if code_doubts([value]) or _is_among(value, _FILL_VALUES):
        return f"it looks like a code for a missing value, so {missing_advice(value)}"
    return f"if it marks a gap, {missing_advice(value)}"


def _is_among(value: float, codes: tuple[float, ...]) -> bool:
    """Return whether a value is one of some codes, in single or in double precision."""
    return any(abs(value - code) <= _PRECISION * code for code in codes)


def fill_value_in(values: Array) -> float | None:
    """Return the largest value if it is a grid's fill value, far above every other, or None."""
    largest = float(np.fmax.reduce(values, axis=None, initial=0.0))
    if not _is_among(largest, _FILL_VALUES):
        return None
    next_largest = values[values < largest].max(initial=0.0)
    return largest if next_largest < largest / _BELOW_FILL else None


def _repeated_nines(values: Array) -> float | None:
    """Return the largest value if it is all nines and repeats, and is no ceiling, or else None."""
    largest = float(np.fmax.reduce(values, axis=None, initial=0.0))
    if not _is_among(largest, _HIGH_CODES):
        return None
    count = np.count_nonzero(values == largest)
    # Two whole numbers under 100 are often equal by chance.
    fewest = 3 if largest == _HIGH_CODES[0] else 2
    next_largest = values[values < largest].max(initial=0.0)
    return largest if count >= fewest and count > np.count_nonzero(values == next_largest) else None


def _spike_in_rain(values: Array) -> float | None:
    """Return a depth that is far commoner than its neighbours, and all nines or the largest."""
    distinct, counts = np.unique(values.compress(values > 0), return_counts=True)
    may_be_code = distinct >= min(_HIGH_CODES) * (1 - _PRECISION)
    may_be_code[-1:] = True
    for place in np.flatnonzero(may_be_code & (counts > _SPIKE_RATIO))[::-1].tolist():
        value = float(distinct[place])
        if _is_among(value, _HIGH_CODES):
            count = counts[place]
        elif place == len(distinct) - 1 >= _NEIGHBOURS:
            # One total that was spread evenly over some steps counts once.
            count = np.count_nonzero(np.diff(np.flatnonzero(values == value)) > 1) + 1
        else:
            continue
        below = counts[max(place - _NEIGHBOURS, 0) : place]
        above = counts[place + 1 : place + 1 + _NEIGHBOURS]
        if count > _SPIKE_RATIO * max(below.max(initial=1), above.max(initial=1)):
            return value
    return None


def high_code_doubts(values: Array, of_rain: bool = False) -> list[Doubt]:
    """Return a doubt if a large value looks like a code, as a fill value or a repeated 99.99 does.

    A river may be held at one flow for weeks, so only in rain does any repeated extreme count.
    """
    code = fill_value_in(values) or _repeated_nines(values)
    if code is None and of_rain:
        code = _spike_in_rain(values)
    if code is None:
        return []
    count = np.count_nonzero(values == code)
    often = f" {count:,} times" if count > 1 else ""
    text = (
        f"the value {code:g} is used as data{often}, but looks like a code for a missing one; if "
        f"it is, {missing_advice(code)}"
    )
    return [Doubt(Code.MISSING_CODE, text)]
