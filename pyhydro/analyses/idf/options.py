"""The options of `idf`, and its registration for the command and the page."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, ClassVar

from pyhydro.analyses.idf.intake import RainIntake, TipOptions
from pyhydro.base.errors import DataError
from pyhydro.base.file_kinds import CSV, PLAIN_TEXT
from pyhydro.base.wording import named
from pyhydro.framework.options import shared, typed
from pyhydro.framework.options.option import About, Control, Fold
from pyhydro.framework.options.sampling import MaxMissing, SeasonOptions, YearStart
from pyhydro.framework.registry import Analysis

_MODELS = {
    "": "Scaling GEV, with a prior",
    "ml": "Scaling GEV, by maximum likelihood",
    "gumbel": "Gumbel, each duration alone",
}
_CORRECTIONS = {"": "None", "weiss": "Weiss", "hershfield": "Hershfield"}
_PATTERNS = {"": "Alternating block", "chicago": "Chicago", "euler2": "Euler type II"}


def _parse_prior(text: str, name: str) -> Any:
    """Return the prior of the shape, from text such as "normal(-0.12,0.07)"."""
    return typed.each([text.removeprefix("shape=")], name, typed.prior, "normal(-0.12,0.07)")[0]


def _parse_storm(text: str, name: str) -> tuple[Any, ...]:
    """Return a return period, a duration and a step, from text such as "100,2h,5min"."""
    period, *times = typed.words(text, name) or [""]
    if len(times) != 2:
        raise DataError(
            f"{named(name)} takes a return period, a duration and a step, as in 100,2h,5min"
        )
    return *(typed.numbers(period, name) or ()), *times


@dataclass
class RainOptions(SeasonOptions):
    """The options that say how the annual maxima are taken from a series of rain."""

    TITLE: ClassVar = TipOptions.TITLE

    wet_only: Annotated[
        bool,
        About(
            "The file lists only wet steps and gaps, so an absent step is dry.",
            page=Control("Absent steps are dry"),
        ),
    ] = False
    step: Annotated[
        str | None,
        About(
            "Add up tips in steps of this length. For a table, give its gauge's step; with "
            "--start, that of the rows.",
            "DURATION",
            page=Control("Step of tips, or of a table", Fold.SAMPLE),
        ),
    ] = None
    correction: Annotated[
        str | None,
        About(
            "Raise the maxima for what fixed steps miss, after weiss or hershfield.",
            page=Control("Correction for fixed steps", choices=_CORRECTIONS, lasting=True),
        ),
    ] = None
    year_start: YearStart = 1
    max_missing: MaxMissing = 0.1


@dataclass
class IdfOptions:
    """The options of the model, and of the depths that are reported."""

    TITLE: ClassVar = "The curves"

    durations: Annotated[
        str | None,
        About(
            "Fit these durations, given in minutes or as in 15min,6h,2d.",
            "D,D,...",
            parse=typed.words,
            page=Control(fold=Fold.METHOD, hint="such as 15min,1h,6h"),
        ),
    ] = None
    model: Annotated[
        str | None,
        About(
            "The model is scaling (the default), ml or gumbel.",
            page=Control(fold=Fold.METHOD, choices=_MODELS, lasting=True),
        ),
    ] = None
    prior: Annotated[
        str | None,
        About(
            "The shape's prior is by default normal(-0.12,0.07), which suits Canada.",
            "PRIOR",
            parse=_parse_prior,
            page=Control("Prior of the shape", Fold.METHOD, "normal(-0.12,0.07)", lasting=True),
        ),
    ] = None
    climate_factor: Annotated[
        float,
        About("Multiply every depth by this factor, such as 1.2.", page=Control(fold=Fold.METHOD)),
    ] = 1.0
    depth_unit: Annotated[
        str | None,
        About(
            "Give the results in mm or in.",
            "mm|in",
            page=Control(
                "Unit of the results",
                Fold.LEVELS,
                choices={"": "The file's", "mm": "mm", "in": "inches"},
                lasting=True,
            ),
        ),
    ] = None
    return_periods: shared.Periods = None
    aep: shared.Aep = None
    confidence_level: shared.Confidence = 0.9


@dataclass
class StormOptions:
    """The options that ask for the return periods of real storms, or for a design storm."""

    TITLE: ClassVar = "Storms"

    observed: Annotated[
        shared.Repeated,
        About(
            "Give the return period of this storm. It may be repeated.",
            "DURATION=DEPTH",
            parse=typed.assignments(float, "1h=45"),
            page=Control("Observed storms", Fold.STORMS, "such as 1h=45"),
        ),
    ] = None
    storm: Annotated[
        str | None,
        About(
            "Make a design storm, as in 100,2h,5min.",
            "T,DURATION,STEP",
            parse=_parse_storm,
            page=Control("Design storm", Fold.STORMS, "years, duration, step: 100,2h,5min"),
        ),
    ] = None
    pattern: Annotated[
        str | None,
        About(
            "The storm's pattern is alternating (the default), chicago or euler2.",
            page=Control(fold=Fold.STORMS, choices=_PATTERNS, lasting=True),
        ),
    ] = None
    peak: Annotated[
        float | None,
        About(
            "A Chicago storm peaks at this share of its duration, by default 0.4.",
            page=Control("Peak of a Chicago storm", Fold.STORMS, "0.4", lasting=True),
        ),
    ] = None
    design: Annotated[
        bool,
        About(
            "Make the storm from the design depths.",
            page=Control("From the design depths", Fold.STORMS, lasting=True),
        ),
    ] = False


@dataclass
class StormOutput:
    """The files that a design storm can be written to."""

    TITLE: ClassVar = "Output"

    swmm: Annotated[
        Path | None, About("Write the --storm for SWMM.", "FILE", page=None, writes=PLAIN_TEXT)
    ] = None
    storm_csv: Annotated[
        Path | None, About("Write the --storm as CSV.", "FILE", page=None, writes=CSV)
    ] = None


ANALYSIS = Analysis(
    name="idf",
    title="Rainfall curves (IDF)",
    purpose="Fit rainfall intensity-duration-frequency (IDF) curves, and make design storms.",
    examples=(
        "maxima.csv --report curves.html",
        "gauge.csv --wet-only --correction weiss --observed 1h=45",
        "gauge.csv --climate-factor 1.2 --storm 100,2h,5min --pattern chicago --swmm storm.dat",
    ),
    kinds=("series",),
    table_axis="duration",
    takes_rain=True,
    intake=RainIntake(),
    options=(IdfOptions, RainOptions, StormOptions),
    outputs=(StormOutput,),
    place=57,
    shared=("tip",),
)
