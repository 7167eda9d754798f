"""Runs the checks that suit a record, and says in words what each one means."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.messages import collected, figure, in_unit
from pyhydro.base.wording import analysis_named, either
from pyhydro.checks.goodness import NAMES, GoodnessOfFit
from pyhydro.checks.ranks import LEVEL, MannKendallResult, PettittResult, mann_kendall, pettitt
from pyhydro.inference.sample import Sample
from pyhydro.records.door import Stations

if TYPE_CHECKING:
    import pandas as pd

    from pyhydro.checks.homogeneity import Homogeneity

#: The tests of trend and break need so many values.
FEWEST = 3
#: So many distinct values are in order by chance in one sample of 2,520.
_FEWEST_RANKED = 7
#: The codes of the doubts that a sample is not stationary.
CHANGES = frozenset({Code.TREND, Code.BREAK})


class Finding(NamedTuple):
    test: str
    statistic: float
    pvalue: float
    #: A Doubt, where it is one.
    meaning: str
    #: The statistic that the p-value came from, where it was scaled for size and dependence first.
    scaled: float | None = None
    #: The simulations or permutations that the p-value rests on, if it rests on any.
    n_sim: int | None = None

    @property
    def rejects(self) -> bool:
        return self.pvalue < LEVEL


def doubts_among(findings: Iterable[Finding]) -> list[Doubt]:
    return [finding.meaning for finding in findings if isinstance(finding.meaning, Doubt)]


class Gauged:
    """A sample's gauged values in their order, for the tests of trend and break."""

    def __init__(self, values: Array, index: pd.Index | None) -> None:
        self.present = values[~np.isnan(values)]
        self._stations = Stations(values[None], (), index=index)

    @classmethod
    def of(cls, sample: Sample) -> Gauged:
        if (measured := sample.measured) is None:
            return cls(sample.given, None)
        return cls(measured.to_numpy(), measured.index)

    def trend(self, slope: bool = False) -> MannKendallResult:
        """Missing values have been reported by the time a sample gets here."""
        with collected():
            return mann_kendall(self._stations, slope=slope, confidence_level=None)

    def change(self) -> PettittResult:
        with collected():
            return pettitt(self._stations)


def _trend(gauged: Gauged, unit: str | None, step: str) -> Finding:
    trend = gauged.trend()
    said = "No trend is detected."
    if trend.pvalue < LEVEL:
        # Where most values are tied, Sen's slope is zero whatever the others do.
        slope = gauged.trend(slope=True).slope
        size = f", of {in_unit(figure(slope, 3), unit)} a {step}" if slope else ""
        text = (
            f"The sample shows {'a rising' if trend.s > 0 else 'a falling'} trend{size}; one "
            f"distribution for the whole period may mislead. {analysis_named('nonstationary')} "
            "fits one that changes."
        )
        said = Doubt(Code.TREND, text)
    return Finding("Mann-Kendall (trend)", trend.statistic, trend.pvalue, said)


def _break(gauged: Gauged, unit: str | None) -> Finding:
    change = gauged.change()
    said = "No break is detected."
    if change.pvalue < LEVEL:
        remedy = Remedy("since", change.year + 1) if change.year else None
        later = (
            either(f", record.between({remedy.value}, None)", f", with {remedy}") if remedy else ""
        )
        before = gauged.present[: change.position].mean()
        after = gauged.present[change.position :].mean()
        text = (
            f"The sample shows a break after {change.year or f'value {change.position}'}, where "
            f"its mean goes from {figure(before, 4)} to {in_unit(figure(after, 4), unit)}; look "
            f"for a cause, and consider fitting the later part{later}."
        )
        said = Doubt(Code.BREAK, text, remedy)
    return Finding("Pettitt (break)", change.statistic, change.pvalue, said)


def is_ranked(sample: Sample) -> bool:
    """Return whether undated values are in order of size, which says nothing of their times."""
    if sample.description.dated or sample.censored is not None:
        return False
    changes = np.diff(sample.given[~np.isnan(sample.given)])
    is_monotonic = (changes >= 0).all() or (changes <= 0).all()
    return bool(is_monotonic and np.count_nonzero(changes) + 1 >= _FEWEST_RANKED)


def ranked_values(whose: str = "the values") -> Doubt:
    """Return the doubt that some values are in order of size."""
    text = (
        f"{whose} are ranked by size and have no years, so trend and break were not tested; to "
        "test them, give each value its year"
    )
    return Doubt(Code.RANKED_VALUES, text)


# A comparison asks this of one sample for each of its laws.
@lru_cache(maxsize=1)
def stationarity(sample: Sample) -> tuple[Finding, ...]:
    """Nothing, where the values are too few, or ranked, or censored and in no known order."""
    if is_ranked(sample):
        return ()
    gauged = Gauged.of(sample)
    if len(gauged.present) < FEWEST or (sample.censored is not None and sample.gauged is None):
        return ()
    unit = sample.description.unit
    step = "year" if sample.description.dated else "step"
    return _trend(gauged, unit, step), _break(gauged, unit)


def of_homogeneity(result: Homogeneity) -> list[Finding]:
    pair = result.pairs.astype(object).iloc[result.pairs["scaled"].argmax()]
    where = f"{pair['first']} and {pair['second']}"
    tests = [
        (
            "Der Megreditchian",
            result.der_megreditchian,
            f"Two successive years differ, most of all {where}.",
        ),
        ("Fisz-Chang", result.fisz_chang, "A year differs from all those before it."),
        ("Gikhman-Kiefer", result.gikhman_kiefer, "The years do not all share one distribution."),
        ("Chi-square", result.chi_square, "The years fill the classes of values differently."),
    ]
    found = []
    for name, test, if_rejected in tests:
        said = (
            if_rejected if test.pvalue < LEVEL else "No difference between the years is detected."
        )
        found.append(
            Finding(
                f"{name} ({test.method})",
                test.statistic,
                test.pvalue,
                said,
                test.scaled,
                test.n_sim,
            )
        )
    return found


def of_goodness(result: GoodnessOfFit) -> Finding:
    said = "The sample is consistent with the distribution."
    if result.pvalue < LEVEL:
        said = Doubt(Code.REJECTED_LAW, "The distribution does not fit the sample; compare others.")
    name = f"{NAMES[result.test]} (fit)"
    return Finding(
        name, result.statistic, result.pvalue, said, n_sim=result.n_sim - result.n_failed
    )
