"""The options of `thresholds`, and its registration for the command and the page."""

from dataclasses import dataclass
from typing import Annotated, ClassVar

from pyhydro.framework.intakes import OneRecord
from pyhydro.framework.options import shared
from pyhydro.framework.options.option import About, Control, Fold
from pyhydro.framework.options.sampling import IndependenceOptions, SeasonOptions
from pyhydro.framework.registry import Analysis


@dataclass
class ThresholdOptions:
    TITLE: ClassVar = "The fits"

    return_period: Annotated[
        float | None,
        About(
            "Of the return level that is followed; by default 100 years.",
            page=Control(fold=Fold.LEVELS, hint="100", lasting=True),
        ),
    ] = None
    aep: shared.Aep = None
    confidence_level: shared.Confidence = 0.9
    seed: shared.Seed = 1


ANALYSIS = Analysis(
    name="thresholds",
    title="A threshold for peaks (POT)",
    purpose=(
        "Suggest a threshold for peaks over threshold (POT), and show how the fit depends on it."
    ),
    examples=("daily.csv --report thresholds.html",),
    kinds=("series", "peaks"),
    intake=OneRecord(),
    options=(ThresholdOptions, SeasonOptions, IndependenceOptions),
    place=30,
)
