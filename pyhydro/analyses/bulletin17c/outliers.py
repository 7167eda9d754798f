"""Potentially influential low floods: the multiple Grubbs-Beck test, or the user's threshold."""

from typing import NamedTuple

import numpy as np

from pyhydro.analyses.bulletin17c.perception import FloodYears
from pyhydro.base.arguments import Array
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted
from pyhydro.base.native import bulletin17c
from pyhydro.base.wording import named

FEWEST = 10
_OUTWARD = 0.005
_INWARD = 0.10


def logarithms(flows: Array) -> Array:
    return np.log10(np.maximum(flows, 1e-20))


class Screen(NamedTuple):
    #: "multiple", "single" or "given".
    rule: str
    #: A year wholly under the threshold is an outlier, and is only known to lie under `ceiling`.
    threshold: float
    ceiling: float
    #: The lower half of the sample that was tested, and the p-values.
    flows: Array
    pvalues: Array


def screen(table: FloodYears, given: float | None) -> Screen:
    if given is not None:
        return Screen("given", given, given, np.empty(0), np.empty(0))
    exact = table.lower == table.upper
    gauged = table.upper[exact & ~table.historic]
    flows = np.sort([*gauged, *table.upper[~exact & (table.upper <= gauged.min(initial=np.inf))]])
    if len(gauged) < 3 or len(flows) < FEWEST:
        raise DataError(
            f"the record has {counted(len(gauged), 'gauged peak')}, and Bulletin 17C and its test "
            f"for low outliers need {FEWEST}; {named('low_outlier_threshold')} replaces the test"
        )
    half = len(flows) // 2
    positive = flows[flows > 0]
    if len(flows) - len(positive) >= half and len(positive) > 1:
        x = np.log10(positive)
        size = np.log10(len(positive))
        threshold = 10 ** (x.mean() - x.std(ddof=1) * (3.345 * size**0.5 - 0.4046 * size - 0.9043))
        ceiling = positive[positive >= threshold * (1 - 1e-12)][0]
        return Screen("single", float(threshold), float(ceiling), np.empty(0), np.empty(0))
    pvalues = bulletin17c.outlier_pvalues(logarithms(flows), half)
    outward = np.flatnonzero(pvalues < _OUTWARD).max(initial=-1) + 1
    count = max(outward, np.cumprod(pvalues < _INWARD).sum())
    threshold = float(flows[count]) if count else 0.0
    return Screen("multiple", threshold, threshold, flows[:half], pvalues)
