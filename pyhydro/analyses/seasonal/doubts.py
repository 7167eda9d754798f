"""The doubts that only a seasonal analysis can have."""

import itertools
from collections.abc import Iterator, Mapping

import numpy as np
from scipy import special

from pyhydro.analyses.seasonal.data import by_year
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.checks.seasons import FEWEST
from pyhydro.inference.dependence import midranks
from pyhydro.inference.sample import Sample

#: The significance level of the one-sided test of Spearman's correlation.
_DEPENDENT = 0.005


def dependent(samples: Mapping[str, Sample]) -> Iterator[Doubt]:
    """Yield a doubt for each two seasons whose maxima have a positive rank correlation."""
    for (first, ours), (second, theirs) in itertools.combinations(samples.items(), 2):
        x, y = by_year(ours).dropna().align(by_year(theirs).dropna(), join="inner")
        if len(x) < FEWEST:
            continue
        correlation = np.corrcoef(midranks(x.to_numpy()), midranks(y.to_numpy()))[0, 1]
        if special.ndtr(-correlation * np.sqrt(len(x) - 1)) < _DEPENDENT:
            text = (
                f"the floods of {first} and {second} rise and fall together (a rank correlation of "
                f"{correlation:.2f}), so taking them as independent overstates the frequent "
                "floods; part the seasons in a quieter month"
            )
            yield Doubt(Code.DEPENDENT_SEASONS, text, Remedy("seasons"))
