"""The options of `thresholds`, and its registration for the command and the page."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, ClassVar

from pyhydro.framework.companions import Adviser
from pyhydro.framework.intakes import OneRecord
from pyhydro.framework.options import shared
from pyhydro.framework.options.option import About, Control, Fold
from pyhydro.framework.options.sampling import IndependenceOptions, SeasonOptions, SpanOptions
from pyhydro.framework.registry import Analysis

if TYPE_CHECKING:
    from pyhydro.report.document import Document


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
    n_sim: shared.Draws = None
    seed: shared.Seed = 1


def _has_threshold(sample: object) -> bool:
    return getattr(sample, "threshold", None) is not None


def _suggested_threshold(document: "Document") -> dict[str, str]:
    return {"threshold": repr(document.data["suggested"]).removesuffix(".0"), "per_year": ""}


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
    companion=Adviser(
        applies=_has_threshold,
        groups=(SpanOptions, SeasonOptions, IndependenceOptions),
        failure="The threshold cannot be examined",
        suggestion=_suggested_threshold,
        label="Use this threshold",
    ),
)
