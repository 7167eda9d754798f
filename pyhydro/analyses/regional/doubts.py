"""The doubts that only a region can have."""

from collections.abc import Iterator, Sequence

import numpy as np

from pyhydro.analyses.regional.data import Members
from pyhydro.analyses.regional.ratios import ACCEPTED, FEWEST_FOR_DISCORDANCY
from pyhydro.base.arguments import Mask
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.messages import listed
from pyhydro.checks.doubts.of_fit import SHORT
from pyhydro.checks.doubts.of_sample import twins
from pyhydro.distributions.registry import find_law


def _among(members: Members, where: Sequence[bool] | Mask) -> str:
    return listed(name for name, marked in zip(members.names, where, strict=True) if marked)


def of_members(members: Members) -> Iterator[Doubt]:
    yield from twins(members.names, members.samples)
    short = [len(sample.exact) < SHORT for sample in members.samples]
    no_zero = [not sample.stays_positive for sample in members.samples]
    datum = "levels or negative values, whose ratio to their mean depends on the datum"
    for code, where, cause in (
        ("hidden_extreme", members.doubtful, "their sampling raised a doubt"),
        ("few_values", short, f"fewer than {SHORT} values"),
        ("not_flows", no_zero, datum),
    ):
        if np.any(where):
            yield Doubt(code, f"at stations {_among(members, where)}: {cause}")


def of_discordancy(members: Members, discordant: Mask) -> Iterator[Doubt]:
    if (count := len(members.names)) < FEWEST_FOR_DISCORDANCY:
        text = (
            f"{count} stations are too few: discordancy needs {FEWEST_FOR_DISCORDANCY}, and the "
            "other tests can detect little"
        )
        yield Doubt("few_stations", text)
    if discordant.any():
        text = (
            f"discordant stations: {_among(members, discordant)}; check their records, and whether "
            "they belong to the region"
        )
        yield Doubt("discordant_stations", text)


def verdict(h: float) -> str:
    if h < 1:
        return "acceptably homogeneous"
    return "possibly heterogeneous" if h < 2 else "heterogeneous"


def of_heterogeneity(h: float) -> Iterator[Doubt]:
    if h >= 1:
        text = (
            f"the region is {verdict(h)} (H = {h:.1f}), so one growth curve misleads and its "
            "confidence limits are too narrow; the design levels, which keep each station's "
            "location and scale, do not depend on it"
        )
        yield Doubt("heterogeneous_region", text)
    elif h < -2:
        text = (
            f"the stations agree more than independent ones would (H = {h:.1f}); they may share "
            "their storms, or their river"
        )
        yield Doubt("dependent_stations", text)


def of_growth_law(law: str, scores: dict[str, float]) -> Iterator[Doubt]:
    if abs(scores.get(law, 0)) > ACCEPTED:
        accepted = [other for other, z in scores.items() if abs(z) <= ACCEPTED]
        remedy = Remedy(
            "law", min(accepted, key=lambda other: abs(scores[other]), default="wakeby")
        )
        text = (
            f"{find_law(law).in_words} does not fit the region (Z = {scores[law]:.1f}); try "
            f"{remedy}"
        )
        yield Doubt("rejected_law", text, remedy)
