"""The doubts about several samples together."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from pyhydro.base.arguments import Array, Mask
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.messages import listed
from pyhydro.base.wording import analysis_named, either
from pyhydro.checks import screening
from pyhydro.checks.doubts.gathering import MOST_DETAILED, MOST_NAMED, gathered
from pyhydro.checks.doubts.of_fit import SHORT
from pyhydro.checks.doubts.of_sample import CHANGE_LEVEL
from pyhydro.checks.field_significance import field_significance
from pyhydro.checks.ranks import LEVEL, MannKendallResult, PettittResult
from pyhydro.inference.sample import Sample
from pyhydro.inference.samples import Samples

#: Breaks that are dated within so many years of each other may be one.
_SAME_BREAK = 4
#: A change is widespread if this share of the members show it: four times what chance gives.
_WIDESPREAD = 0.2
#: A member stands out by its own test at this share of the level, divided among all the members.
_SHARE_OF_LEVEL = 1 / 3


def twins(stations: Samples) -> Iterator[Doubt]:
    """Yield a doubt that names the stations which hold the same values as an earlier one."""
    first_with: dict[bytes, str] = {}
    pairs = []
    for label, sample in zip(stations.labels, stations, strict=True):
        if (twin := first_with.setdefault(sample.exact.tobytes(), label)) != label:
            pairs.append(f"{twin} and {label}")
    if pairs:
        text = f"stations {listed(pairs, MOST_NAMED)} hold the same values, which count twice"
        yield Doubt(Code.TWIN_STATIONS, text)


def _named(samples: Samples, marked: Mask, pvalues: Array) -> str:
    """Return the labels of the marked members. Of too many, those with the clearest change."""
    places = np.flatnonzero(marked)
    if len(places) > MOST_NAMED:
        places = places[np.argsort(pvalues[places], kind="stable")]
    labels = samples.labels
    return listed((labels[place] for place in places), MOST_NAMED)


def _how_many(samples: Samples, marked: Mask, change: str) -> str:
    """Return a clause such as "3 of the 12 stations show a trend"."""
    count = int(marked.sum())
    verb = "shows" if count == 1 else "show"
    return f"{count} of the {len(samples)} {samples.axis}s {verb} {change}"


def _shared_trend(samples: Samples, trends: list[MannKendallResult]) -> Iterator[Doubt]:
    pvalues = np.array([trend.pvalue for trend in trends])
    directions = np.where(pvalues < LEVEL, np.sign([trend.s for trend in trends]), 0)
    marked = directions != 0
    if not any(marked):
        return
    which = (
        f"{word}: {_named(samples, directions == sign, pvalues)}"
        for word, sign in (("rising", 1), ("falling", -1))
        if sign in directions
    )
    text = (
        f"{_how_many(samples, marked, 'a trend')} ({'; '.join(which)}), and chance does not "
        "explain it; one distribution for the whole period may mislead, so look for a cause, and "
        f"try {analysis_named('nonstationary')} on each"
    )
    yield Doubt(Code.TREND, text)


def _shared_break(samples: Samples, breaks: list[PettittResult]) -> Iterator[Doubt]:
    pvalues = np.array([change.pvalue for change in breaks])
    marked = pvalues < LEVEL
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
        f"{_how_many(samples, marked, 'a break')}{when} ({_named(samples, marked, pvalues)}), and "
        f"chance does not explain it; look for a cause, and {advice}"
    )
    yield Doubt(Code.BREAK, text, remedy)


def _own_changes(sample: Sample, code: Code) -> list[Doubt]:
    """Return the doubt of a trend, or of a break, in the words that one sample would have."""
    doubts = screening.doubts_among(screening.stationarity(sample))
    return [doubt for doubt in doubts if doubt.code == code]


def _field_pvalues(samples: Samples) -> dict[Code, float]:
    """Return the p-value of a trend and of a break, over all these members together."""
    if len(samples) < 2:
        return dict.fromkeys(screening.CHANGES, 1.0)
    pvalues = field_significance(samples.by_year(measured=True).to_numpy())
    return {Code.TREND: pvalues.trend, Code.BREAK: pvalues.break_}


def _change_of_kind(
    samples: Samples,
    code: Code,
    pvalues: Array,
    shared: Iterable[Doubt],
    level: float,
    is_shared: bool,
) -> Iterable[Doubt]:
    """Return the doubt of a change that is known to be there: a few members' own, or `shared`.

    `is_shared` says whether the test of all the members together finds it.
    """
    outstanding = pvalues < _SHARE_OF_LEVEL * level / len(samples)
    most = 1 if is_shared else min(MOST_DETAILED, len(samples) / 2)
    if (
        not 0 < outstanding.sum() <= most
        or _field_pvalues(samples.where(~outstanding))[code] < level
    ):
        return shared
    members = zip(samples, outstanding, strict=True)
    return gathered(samples, (_own_changes(each, code) if hit else [] for each, hit in members))


def changes(samples: Samples, level: float = CHANGE_LEVEL) -> Iterator[Doubt]:
    """Yield a doubt for a trend, and one for a break, that stands out among all the members.

    A change that only a few have is given as `fit` gives it. One that many share names the members
    whose own test finds it at the 5% level.
    """
    ranked = np.array([screening.is_ranked(sample) for sample in samples], dtype=bool)
    if ranked.any():
        yield screening.ranked_values(f"the values of {samples.listed(ranked)}")
    are_enough = np.array([sample.size >= screening.FEWEST for sample in samples], dtype=bool)
    testable = samples.where(are_enough & ~ranked)
    if len(testable) < 2:
        findings = (screening.stationarity(sample) for sample in testable)
        clear = ([each for each in of_one if each.pvalue < level] for of_one in findings)
        yield from gathered(testable, map(screening.doubts_among, clear))
        return
    field = _field_pvalues(testable)
    records = [screening.Gauged.of(sample) for sample in testable]
    trends = [record.trend() for record in records]
    breaks = [record.change() for record in records]
    for code, tests, shared in (
        (Code.TREND, trends, _shared_trend(testable, trends)),
        (Code.BREAK, breaks, _shared_break(testable, breaks)),
    ):
        pvalues = np.array([test.pvalue for test in tests])
        if field[code] < level or pvalues.min() < _SHARE_OF_LEVEL * level / len(testable):
            yield from _change_of_kind(testable, code, pvalues, shared, level, field[code] < level)


def changes_apart(samples: Samples, places: Sequence[int], raised: Iterable[Doubt]) -> list[Doubt]:
    """Return the trend or break of these members alone, if no doubt of that kind was raised."""
    known = {doubt.code for doubt in raised}
    members = samples.where(place in places for place in range(len(samples)))
    findings = (screening.stationarity(sample) for sample in members)
    # Most breaks show as a trend too, so their own test is stricter, to keep false alarms few.
    levels = CHANGE_LEVEL, _SHARE_OF_LEVEL * CHANGE_LEVEL
    clear = (
        [each for each, level in zip(of_one, levels, strict=False) if each.pvalue < level]
        for of_one in findings
    )
    doubts = gathered(members, map(screening.doubts_among, clear))
    return [doubt for doubt in doubts if doubt.code not in known]


def widespread_changes(samples: Samples) -> set[Code]:
    """Return the kinds of change that so many members show that they bear on every site."""
    records = (screening.Gauged.of(sample) for sample in samples)
    testable = [record for record in records if len(record.present) >= screening.FEWEST]
    counts = {
        Code.TREND: sum(record.trend().pvalue < LEVEL for record in testable),
        Code.BREAK: sum(record.change().pvalue < LEVEL for record in testable),
    }
    return {code for code, count in counts.items() if count >= _WIDESPREAD * len(testable)}
