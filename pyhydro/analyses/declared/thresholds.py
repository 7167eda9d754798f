"""`thresholds`, for the faces."""

from dataclasses import dataclass
from typing import Annotated, ClassVar

from pyhydro.analyses.options import shared
from pyhydro.analyses.options.option import About, Control, Fold
from pyhydro.analyses.options.sampling import IndependenceOptions, SeasonOptions
from pyhydro.analyses.registry import Analysis
from pyhydro.analyses.steps.intakes import OneRecord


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
