"""The doubts that only a seasonal analysis can have."""

import itertools
from collections.abc import Iterator

import numpy as np
from scipy import special

from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.messages import listed
from pyhydro.checks.seasons import FEWEST
from pyhydro.inference.dependence import midranks
from pyhydro.inference.samples import Samples
from pyhydro.records.record import Record, description_of
from pyhydro.records.time import month_of

#: The significance level of the one-sided test of Spearman's correlation.
_SIGNIFICANCE = 0.005


def dependent_seasons(seasons: Samples) -> Iterator[Doubt]:
    """Yield a doubt for each two seasons whose maxima have a positive rank correlation."""
    maxima = seasons.by_year().set_axis(seasons.labels, axis=1)
    for first, second in itertools.combinations(seasons.labels, 2):
        paired = maxima[[first, second]].dropna()
        if len(paired) < FEWEST:
            continue
        ranks = [midranks(paired[season].to_numpy()) for season in (first, second)]
        correlation = np.corrcoef(ranks[0], ranks[1])[0, 1]
        if special.ndtr(-correlation * np.sqrt(len(paired) - 1)) < _SIGNIFICANCE:
            text = (
                f"the floods of {first} and {second} rise and fall together (a rank correlation of "
                f"{correlation:.2f}), so taking them as independent overstates the frequent "
                "floods; part the seasons in a quieter month"
            )
            yield Doubt(Code.DEPENDENT_SEASONS, text, Remedy("seasons"))


def floods_outside(whole_year: Record, covered_months: list[int]) -> Iterator[Doubt]:
    """Yield a doubt if an annual flood, as large as the median, falls in none of the seasons."""
    assert whole_year.dates is not None
    months = month_of(whole_year.dates.to_numpy(), description_of(whole_year).calendar)
    missed = whole_year.series[~np.isin(months, covered_months)]
    if (missed >= whole_year.series.median()).any():
        text = (
            f"the largest floods of {listed(missed.index)} fall in none of the seasons, so these "
            "are not the levels of the whole year; give the other months to a season"
        )
        yield Doubt(Code.FLOODS_OUTSIDE_SEASONS, text, Remedy("seasons"))
