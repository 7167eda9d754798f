"""The doubts about several samples together."""

from collections.abc import Iterator

import numpy as np

from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.wording import analysis_named, either
from pyhydro.checks import screening
from pyhydro.checks.doubts.of_fit import SHORT
from pyhydro.checks.doubts.of_sample import CHANGE_LEVEL
from pyhydro.checks.field_significance import field_significance
from pyhydro.checks.ranks import LEVEL
from pyhydro.inference.samples import Samples

#: Breaks that are dated within so many years of each other may be one.
_SAME_BREAK = 4


def twins(stations: Samples) -> Iterator[Doubt]:
    """Yield a doubt for each station that holds the same values as an earlier one."""
    first_with: dict[bytes, str] = {}
    for label, sample in zip(stations.labels, stations, strict=True):
        if (twin := first_with.setdefault(sample.exact.tobytes(), label)) != label:
            text = f"stations {twin} and {label} hold the same values, which count twice"
            yield Doubt(Code.TWIN_STATIONS, text)


def _how_many(samples: Samples, marked: list[bool], change: str) -> str:
    """Return a clause such as "3 of the 12 stations show a trend"."""
    count = sum(marked)
    verb = "shows" if count == 1 else "show"
    return f"{count} of the {len(samples)} {samples.axis}s {verb} {change}"


def _shared_trend(samples: Samples, records: list[screening.Gauged]) -> Iterator[Doubt]:
    trends = [record.trend() for record in records]
    directions = [np.sign(trend.s) if trend.pvalue < LEVEL else 0 for trend in trends]
    marked = [direction != 0 for direction in directions]
    if not any(marked):
        return
    which = (
        f"{word}: {samples.listed(direction == sign for direction in directions)}"
        for word, sign in (("rising", 1), ("falling", -1))
        if sign in directions
    )
    text = (
        f"{_how_many(samples, marked, 'a trend')} ({'; '.join(which)}), and chance does not "
        "explain it; one distribution for the whole period may mislead, so look for a cause, and "
        f"try {analysis_named('nonstationary')} on each"
    )
    yield Doubt(Code.TREND, text)


def _shared_break(samples: Samples, records: list[screening.Gauged]) -> Iterator[Doubt]:
    breaks = [record.change() for record in records]
    marked = [change.pvalue < LEVEL for change in breaks]
    if not any(marked):
        return
    years = sorted(each.year for each, hit in zip(breaks, marked, strict=True) if hit and each.year)
    when = ""
    advice = "consider fitting only the later years"
    remedy = None
    if years:
        # Some members are marked by chance, and their years say nothing of the others'.
        usual = years[len(years) // 2]
        agreeing = sum(abs(year - usual) <= _SAME_BREAK for year in years)
        if 2 * agreeing <= len(years):
            when = f" between {years[0]} and {years[-1] + 1}"
        else:
            when = f" after {usual}" if years[0] == years[-1] else f", most after about {usual}"
            if (samples.by_year().loc[usual + 1 :].count() >= SHORT).all():
                remedy = Remedy("since", usual + 1)
                advice += either(f", record.between({usual + 1}, None)", f", with {remedy}")
    text = (
        f"{_how_many(samples, marked, 'a break')}{when} ({samples.listed(marked)}), and chance "
        f"does not explain it; look for a cause, and {advice}"
    )
    yield Doubt(Code.BREAK, text, remedy)


def changes(samples: Samples) -> Iterator[Doubt]:
    """Yield a doubt for a trend, and one for a break, that stands out among all the members.

    Each names the members whose own test finds it at the 5% level.
    """
    ranked = np.array([screening.is_ranked(sample) for sample in samples])
    if ranked.any():
        yield screening.ranked_values(f"the values of {samples.listed(ranked)}")
    are_enough = np.array([sample.size >= screening.FEWEST for sample in samples])
    testable = samples.where(are_enough & ~ranked)
    if len(testable) < 2:
        findings = (finding for sample in testable for finding in screening.stationarity(sample))
        yield from screening.doubts_among(each for each in findings if each.pvalue < CHANGE_LEVEL)
        return
    pvalues = field_significance(testable.by_year().to_numpy())
    records = [screening.Gauged.of(sample) for sample in testable]
    if pvalues.trend < CHANGE_LEVEL:
        yield from _shared_trend(testable, records)
    if pvalues.break_ < CHANGE_LEVEL:
        yield from _shared_break(testable, records)
