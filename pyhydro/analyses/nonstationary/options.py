"""The options of `nonstationary`, and its registration for the command and the page."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, ClassVar

from pyhydro.analyses.nonstationary.intake import with_covariates_read
from pyhydro.framework.intakes import OneSample
from pyhydro.framework.options import shared, typed
from pyhydro.framework.options.option import About, Control, Fold, Labels, titled
from pyhydro.framework.registry import Analysis
from pyhydro.inference.titles import METHOD_TITLES
from pyhydro.records.description import EXTREMES
from pyhydro.records.provenance import GAUGED

_LAWS = shared.distributions(
    "The usual one", "gev", "gumbel", "glo", "gev_min", "gumbel_min", "gpd3"
)
_METHODS = titled("Maximum likelihood", {"bayes": METHOD_TITLES["bayes"]})


def _trend_in(parameter: str, choices: Labels) -> Control:
    label = f"Trend in the {parameter}"
    return Control(label, Fold.METHOD, samples=("floods", "low"), choices=choices, lasting=True)


@dataclass
class NonstationaryOptions:
    TITLE: ClassVar = "The non-stationary distribution"

    law: Annotated[
        str | None,
        About(
            "GEV, Gumbel or GLO; gev_min for minima; GPD for peaks.",
            page=Control(fold=Fold.METHOD, choices=_LAWS, key="trend_law", lasting=True),
        ),
    ] = None
    covariates: Annotated[
        Path | None, About("A table of covariates, by year.", "FILE", page=None)
    ] = None
    location: Annotated[
        str | None,
        About(
            "Its covariates: year by default, or none.",
            "NAME,NAME,...",
            parse=typed.words,
            page=_trend_in("location", {"": "Yes", "none": "No"}),
        ),
    ] = None
    scale: Annotated[
        str | None,
        About(
            "Those of the log of the scale.",
            "NAME,NAME,...",
            parse=typed.words,
            page=_trend_in("scale", {"": "No", "year": "Yes"}),
        ),
    ] = None
    rate: Annotated[
        str | None,
        About(
            "For peaks, those of the log of their rate.",
            "NAME,NAME,...",
            parse=typed.words,
            page=Control(
                "Trend in the rate of peaks", samples=("peaks",), choices={"": "No", "year": "Yes"}
            ),
        ),
    ] = None
    method: Annotated[
        str,
        About(
            "ml or bayes.",
            page=Control(fold=Fold.METHOD, choices=_METHODS, key="trend_method", lasting=True),
        ),
    ] = "ml"
    prior: shared.Priors = None
    mcmc: shared.Sampler = None
    at: Annotated[
        shared.Repeated,
        About(
            "A covariate for the levels; by default its last value.",
            "NAME=VALUE",
            parse=typed.assignments(float, "year=2030"),
            page=Control("Levels in the year", hint="the last", kind=int, template="year={}"),
        ),
    ] = None
    lifetime: Annotated[
        str | None,
        About(
            "Also give the level for a structure's years.",
            "FIRST-LAST",
            parse=typed.years,
            page=Control("Life of the structure", hint="such as 2030-2079"),
        ),
    ] = None
    risk: Annotated[
        float,
        About(
            "The probability of exceeding that level in those years.",
            page=Control("Risk over that life", Fold.LEVELS, lasting=True),
        ),
    ] = 0.1
    return_periods: shared.Periods = None
    aep: shared.Aep = None
    confidence_level: shared.Confidence = 0.9
    seed: shared.Seed = 1


ANALYSIS = Analysis(
    name="nonstationary",
    title="Non-stationary analysis",
    purpose="Run a non-stationary analysis: a distribution that follows time, or other covariates.",
    examples=(
        "gauge.csv --at year=2030 --lifetime 2030-2079",
        "gauge.csv --covariates climate.csv --location year,soi --scale soi",
        "daily.csv --per-year 3 --rate year --scale none",
    ),
    kinds=EXTREMES,
    accepts=GAUGED,
    intake=OneSample(),
    options=(NonstationaryOptions,),
    place=50,
    shared=("year_start",),
    adapt=with_covariates_read,
)
