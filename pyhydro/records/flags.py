"""What to say of the values that an agency has flagged, whether they come in a file or a frame."""

import numpy as np

from pyhydro.base.arguments import Array, Mask
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.messages import counted, figure

#: In a series of more than the first number of values, the largest are so many.
_LONG_SERIES = 100
_LARGEST = 10


def flagged(values: Array, marked: Mask, meaning: str, serious: bool = False) -> list[str]:
    """Return a note on any marked values, which are kept.

    It is a Doubt if the mark is `serious`, or if one of them is among the ten largest.
    """
    marked = marked & ~np.isnan(values)
    if not marked.any():
        return []
    largest = values[marked].max()
    text = (
        f"{counted(int(marked.sum()), 'value')} {meaning}, and kept; the largest is "
        f"{figure(largest)}."
    )
    is_high = len(values) > _LONG_SERIES and np.count_nonzero(values >= largest) <= _LARGEST
    return [Doubt(Code.FLAGGED_VALUES, text) if serious or is_high else text]


def reject(values: Array, marked: Mask, meaning: str) -> list[str]:
    """Make any marked values missing, in place, and return a Doubt that counts them."""
    marked = marked & ~np.isnan(values)
    if not marked.any():
        return []
    text = (
        f"{counted(int(marked.sum()), 'value')} {meaning}, and left out; the largest is "
        f"{figure(values[marked].max())}."
    )
    values[marked] = np.nan
    return [Doubt(Code.REJECTED_VALUES, text)]
