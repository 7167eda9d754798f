"""The doubts that only a region can have.

Hosking and Wallis's criteria are for screening, and a third of homogeneous regions fail one of
them. A region that does so gets a note. A doubt needs more than chance is likely to give.
"""

from collections.abc import Iterator

from scipy import special

from pyhydro.analyses.regional.homogeneity import ACCEPTED, FEWEST_FOR_DISCORDANCY
from pyhydro.analyses.regional.model import RegionalFit
from pyhydro.base.arguments import Mask
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.checks.doubts.of_fit import SHORT
from pyhydro.checks.doubts.of_group import twins
from pyhydro.inference.samples import Samples

#: Above this mean correlation, limits that take the stations as independent are too narrow.
_CORRELATED = 0.2
#: A homogeneous region has so large an H, of either sign, or so large a Z, less than once in 100.
_CLEAR_HETEROGENEITY = 3
_CLEAR_MISFIT = 3
#: The chance that any station of a homogeneous region contradicts the prior of the shape.
_CONFLICT_LEVEL = 0.01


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


def _clearly_discordant(region: RegionalFit) -> Mask:
    return region.discordant & region.tests.beyond_chance


def _discordancy_doubts(region: RegionalFit) -> Iterator[Doubt]:
    if (count := len(region.stations)) < FEWEST_FOR_DISCORDANCY:
        text = (
            f"{count} stations are too few: discordancy needs {FEWEST_FOR_DISCORDANCY}, and the "
            "other tests can detect little"
        )
        yield Doubt(Code.FEW_STATIONS, text)
    if (discordant := _clearly_discordant(region)).any():
        text = (
            f"discordant stations: {region.stations.listed(discordant)}; check their "
            "records, and whether they belong to the region"
        )
        yield Doubt(Code.DISCORDANT_STATIONS, text)


def _heterogeneity_doubts(region: RegionalFit) -> Iterator[Doubt]:
    tests = region.tests
    h1 = tests.heterogeneity[0]
    if h1 >= _CLEAR_HETEROGENEITY:
        text = (
            f"the region is {tests.verdict} (H = {h1:.1f}), so one growth curve misleads and its "
            "confidence limits are too narrow; the design levels, which keep each station's "
            "location and scale, do not depend on it"
        )
        yield Doubt(Code.HETEROGENEOUS_REGION, text)
    elif h1 < -_CLEAR_HETEROGENEITY and not region.correlation > _CORRELATED:
        # A correlation that is measured is allowed for in the limits, or has its own doubt.
        text = (
            f"the stations agree more than independent ones would (H = {h1:.1f}); they may share "
            "their storms, or their river"
        )
        yield Doubt(Code.DEPENDENT_STATIONS, text)


def _growth_curve_doubts(region: RegionalFit) -> Iterator[Doubt]:
    law = region.law
    scores = region.tests.goodness_of_fit
    if abs(scores.get(law.name, 0)) > _CLEAR_MISFIT:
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
    yield from _heterogeneity_doubts(region)
    yield from _growth_curve_doubts(region)


def screening_notes(region: RegionalFit) -> Iterator[str]:
    """Yield a note for each of Hosking and Wallis's criteria that fails by no more than chance."""
    h1 = region.tests.heterogeneity[0]
    if 1 <= h1 < _CLEAR_HETEROGENEITY:
        yield (
            f"With H = {h1:.1f} the region counts as {region.tests.verdict}, though chance may "
            "give nearly as much. The design levels do not depend on it."
        )
    if (marked := region.discordant & ~_clearly_discordant(region)).any():
        yield (
            f"The discordancy of {region.stations.listed(marked)} is over the critical value, "
            "though chance may give as much. Check the data there."
        )
    score = region.tests.goodness_of_fit.get(region.law.name, 0)
    if ACCEPTED < abs(score) <= _CLEAR_MISFIT:
        yield (
            f"With Z = {score:.1f}, {region.law.in_words} is not accepted at the 10% level, though "
            "chance may give as much."
        )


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


def prior_conflicts(stations: Samples, conflicts: list[float]) -> Iterator[Doubt]:
    """Yield a doubt that names the stations whose records contradict the region's prior.

    Each conflict is a squared normal score, and is judged among those of all these stations.
    """
    critical = float(special.chdtri(1, _CONFLICT_LEVEL / max(len(stations), 1)))
    conflicting = [conflict > critical for conflict in conflicts]
    if any(conflicting):
        text = (
            f"the records of {stations.listed(conflicting)} contradict the region's prior of the "
            "shape, so their design levels are doubtful; fit them alone"
        )
        yield Doubt(Code.PRIOR_CONFLICT, text)
