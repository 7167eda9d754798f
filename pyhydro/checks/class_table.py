"""HOMOGK from a table of classes, which is all that a printout holds: its table 2."""

from typing import Any

import numpy as np

from pyhydro.base.arguments import Array, Integers, Numbers, floats
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.messages import listed, warn
from pyhydro.base.wording import named

_MOST_VALUES = 10**7
#: How far from 1 the printed frequencies of a sample may add up.
_ROUNDING = 0.05


def _never_falls(table: Array) -> bool:
    return bool((np.diff(table) >= 0).all())


def _whole_counts(table: Array) -> Array:
    if (table != np.round(table)).any():
        raise DataError(
            "the class table holds frequencies and not counts, so it needs the size of each "
            f"sample; give {named('sizes')}"
        )
    if _never_falls(table) and table.shape[1] > 2:
        text = (
            "no row of the class table ever falls, so it may be cumulative, but it was taken as "
            f"counts; if it is cumulative, give the size of each sample with {named('sizes')}"
        )
        warn(Doubt(Code.CUMULATIVE_TABLE, text))
    return table


def _counts_from_frequencies(
    table: Array, sizes: Array, names: list[Any], notes: list[str]
) -> Array:
    """They may be cumulative or not, and shares, percentages or counts."""
    cumulative = _never_falls(table)
    upto = table if cumulative else table.cumsum(axis=1)
    wholes = (np.ones_like(sizes), np.full_like(sizes, 100), sizes)
    whole = next((w for w in wholes if (abs(upto[:, -1] / w - 1) <= _ROUNDING).all()), None)
    if whole is None:
        raise DataError(
            "each row of the class table must add up, or rise, to 1, to 100 or to its sample's size"
        )
    shares = upto / whole[:, None]
    if not cumulative:
        shares = shares / shares[:, -1:]
    elif short := [name for name, end in zip(names, shares[:, -1], strict=True) if end < 1]:
        notes.append(f"The last class was given what the table leaves over in {listed(short)}.")
    shares[:, -1] = 1
    kind = "cumulative" if cumulative else "relative"
    notes.append(f"The counts were rounded from {kind} frequencies, so the tests are approximate.")
    return np.diff(np.round(np.minimum(shares, 1) * sizes[:, None]), prepend=0)


def _sizes(given: Numbers, count: int) -> Array:
    sizes = floats(given, "sizes").ravel()
    if len(sizes) not in (1, count) or not ((sizes >= 1) & (sizes == np.round(sizes))).all():
        raise DataError(f"{named('sizes')} takes one whole number, or one for each of {count} rows")
    return np.broadcast_to(sizes, count)


def counts_of(table: Any, sizes: Numbers | None, notes: list[str]) -> tuple[list[Any], Integers]:
    """The name of each sample, and its count in each class."""
    cells = floats(table, "the class table")
    if cells.ndim != 2 or min(cells.shape) < 2:
        raise DataError("a class table has a row for each sample, and two classes or more")
    if not ((cells >= 0) & np.isfinite(cells)).all():
        raise DataError("a class table has no negative, infinite or empty cell; write 0 for none")
    names = list(table.index) if hasattr(table, "columns") else list(range(1, len(cells) + 1))
    if len(set(names)) < len(names):
        raise DataError("two rows of the class table have one name")
    if sizes is None:
        counts = _whole_counts(cells)
    else:
        counts = _counts_from_frequencies(cells, _sizes(sizes, len(cells)), names, notes)
    if counts.sum() > _MOST_VALUES:
        raise DataError(f"a class table may count at most {_MOST_VALUES:,} values")
    return names, counts.astype(np.int64)
