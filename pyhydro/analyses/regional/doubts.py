"""The doubts that only a region can have."""

from collections.abc import Iterator

from pyhydro.analyses.regional.homogeneity import ACCEPTED, FEWEST_FOR_DISCORDANCY, RegionTests
from pyhydro.analyses.regional.model import RegionalFit
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.checks.doubts.of_fit import SHORT
from pyhydro.checks.doubts.of_group import twins
from pyhydro.inference.samples import Samples

#: Above this mean correlation, limits that take the stations as independent are too narrow.
_CORRELATED = 0.2


def _station_doubts(stations: Samples) -> Iterator[Doubt]:
    yield from twins(stations)
    short = [len(sample.exact) < SHORT for sample in stations]
    if any(short):
        text = f"at stations {stations.listed(short)}: fewer than {SHORT} values"
        yield Doubt(Code.FEW_VALUES, text)
    without_a_zero = [not sample.stays_positive for sample in stations]
    if any(without_a_zero):
        text = (
            f"at stations {stations.listed(without_a_zero)}: levels or negative values, whose "
            "ratio to their mean depends on the datum"
        )
        yield Doubt(Code.NOT_FLOWS, text)


def _discordancy_doubts(region: RegionalFit) -> Iterator[Doubt]:
    if (count := len(region.stations)) < FEWEST_FOR_DISCORDANCY:
        text = (
            f"{count} stations are too few: discordancy needs {FEWEST_FOR_DISCORDANCY}, and the "
            "other tests can detect little"
        )
        yield Doubt(Code.FEW_STATIONS, text)
    if region.discordant.any():
        text = (
            f"discordant stations: {region.stations.listed(region.discordant)}; check their "
            "records, and whether they belong to the region"
        )
        yield Doubt(Code.DISCORDANT_STATIONS, text)


def _heterogeneity_doubts(tests: RegionTests) -> Iterator[Doubt]:
    h1 = tests.heterogeneity[0]
    if h1 >= 1:
        text = (
            f"the region is {tests.verdict} (H = {h1:.1f}), so one growth curve misleads and its "
            "confidence limits are too narrow; the design levels, which keep each station's "
            "location and scale, do not depend on it"
        )
        yield Doubt(Code.HETEROGENEOUS_REGION, text)
    elif h1 < -2:
        text = (
            f"the stations agree more than independent ones would (H = {h1:.1f}); they may share "
            "their storms, or their river"
        )
        yield Doubt(Code.DEPENDENT_STATIONS, text)


def _growth_curve_doubts(region: RegionalFit) -> Iterator[Doubt]:
    law = region.law
    scores = region.tests.goodness_of_fit
    if abs(scores.get(law.name, 0)) > ACCEPTED:
        accepted = [other for other, z in scores.items() if abs(z) <= ACCEPTED]
        best = min(accepted, key=lambda other: abs(scores[other]), default="wakeby")
        remedy = Remedy("law", best)
        text = f"{law.in_words} does not fit the region (Z = {scores[law.name]:.1f}); try {remedy}"
        yield Doubt(Code.REJECTED_LAW, text, remedy)
    if law.stands_in(*region.params):
        yield Doubt(Code.STAND_IN_LAW, law.stand_in)


def region_doubts(region: RegionalFit) -> Iterator[Doubt]:
    """Yield the doubts about the stations, their homogeneity and the growth curve."""
    yield from _station_doubts(region.stations)
    yield from _discordancy_doubts(region)
    yield from _heterogeneity_doubts(region.tests)
    yield from _growth_curve_doubts(region)


def limit_doubts(
    region: RegionalFit, correlation: float, n_failed: int, n_sim: int
) -> Iterator[Doubt]:
    """Yield the reasons why limits that were simulated with this correlation are too narrow."""
    if n_failed:
        text = f"{n_failed} of {n_sim} refits failed; the confidence limits may be too narrow"
        yield Doubt(Code.FAILED_REFITS, text)
    if correlation == 0 and region.correlation > _CORRELATED:
        remedy = Remedy("correlation", round(min(region.correlation, 0.99), 2))
        text = (
            "the stations' years are correlated, so these confidence limits are too narrow; "
            f"give {remedy}"
        )
        yield Doubt(Code.DEPENDENT_STATIONS, text, remedy)


def prior_conflicts(stations: Samples, conflicting: list[bool]) -> Iterator[Doubt]:
    """Yield a doubt that names the stations whose records contradict the region's prior."""
    if any(conflicting):
        text = (
            f"the records of {stations.listed(conflicting)} contradict the region's prior of the "
            "shape, so their design levels are doubtful; fit them alone"
        )
        yield Doubt(Code.PRIOR_CONFLICT, text)
