"""Values that an agency writes as whole numbers of a small unit."""

from typing import NamedTuple

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.reading.reading import Reading


class Written(NamedTuple):
    #: How many of the file's units make one of ours.
    parts: int = 1
    unit: str | None = None


def converted(
    values: Array, written: Written, agency: str, reading: Reading
) -> tuple[Array, str | None]:
    """With their unit. Fractions show that someone has converted them already."""
    if written.unit and (np.nan_to_num(values) % 1).any():
        text = f"The values are not whole numbers, as {agency}'s are, so their unit is unknown."
        reading.tell(Doubt(Code.UNKNOWN_UNIT, text), serious=reading.options.unit is None)
        return values, None
    return reading.from_parts(values, *written), written.unit
