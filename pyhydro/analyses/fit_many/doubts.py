"""The same doubts, for the many stations that get a mark and no sentence."""

from enum import IntFlag, auto

import numpy as np
from numpy.typing import NDArray

from pyhydro.base.arguments import Array, Mask
from pyhydro.base.missing import is_code
from pyhydro.checks.doubts.of_fit import SHORT, excludes
from pyhydro.checks.odd_values import odd_values_of
from pyhydro.distributions.samples import Batch
from pyhydro.inference.model import Model
from pyhydro.records.description import Description, is_too_long
from pyhydro.records.time import MOST_YEARS

Causes = NDArray[np.uint8]


class Cause(IntFlag):
    FEW_VALUES = auto()
    TOO_MANY_VALUES_FOR_YEARS = auto()
    WILD_VALUE = auto()
    MANY_ZEROS = auto()
    IRREGULAR_FIT = auto()
    IMPOSSIBLE_LEVEL = auto()
    DOUBTFUL_SAMPLING = auto()
    DOUBTFUL_INTERVAL = auto()

    @property
    def words(self) -> str:
        return str(self.name).lower().replace("_", " ")


def of_batch(
    model: Model, batch: Batch, description: Description, params: Array, held: Mask, levels: Array
) -> Causes:
    """The causes of each station, as far as its values and its estimate show them."""
    odd = odd_values_of(batch, description.extreme == "low", model.law, model)
    low = batch.smallest
    excluded = excludes(model, params.T, low, batch.largest)
    found = {
        Cause.FEW_VALUES: batch.sizes < SHORT,
        Cause.WILD_VALUE: (odd.wild != 0) | is_code(low),
        Cause.MANY_ZEROS: odd.spoilt_by_zeros,
        Cause.IRREGULAR_FIT: held | excluded | model.law.stands_in(*params.T),
    }
    if is_too_long(description, batch.sizes.max(initial=0)):
        found[Cause.TOO_MANY_VALUES_FOR_YEARS] = batch.sizes > MOST_YEARS
    if np.fmin.reduce(levels, None, initial=0) < 0 and description.has_floor:
        found[Cause.IMPOSSIBLE_LEVEL] = (low >= 0) & (levels < 0).any(axis=1)
    causes = np.zeros(len(batch), dtype=np.uint8)
    for cause, where in found.items():
        if where.any():
            causes[where] |= np.uint8(cause)
    return causes
