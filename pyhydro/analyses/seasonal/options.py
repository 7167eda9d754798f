"""The options of `seasonal`, and its registration for the command and the page."""

from dataclasses import dataclass
from typing import Annotated, ClassVar

from pyhydro.framework.intakes import OneRecord
from pyhydro.framework.options import shared, typed
from pyhydro.framework.options.option import About, Control, Fold
from pyhydro.framework.options.sampling import WindowOptions
from pyhydro.framework.registry import Analysis

_LAWS = shared.distributions(
    "The usual one", "gev", "gumbel", "glo", "lognormal", "lognormal3", "pearson3", "logpearson3"
)


@dataclass
class SeasonalOptions:
    """The seasons, and the options of their fits."""

    TITLE: ClassVar = "The seasons"

    season: Annotated[
        shared.Repeated,
        About(
            "A season and its months; give two or more, or none to have two chosen.",
            "NAME=M,M,...",
            argument="seasons",
            parse=typed.assignments(
                typed.months,
                "melt=4,5,6,7",
                "list all the months of a season together, as in wet=4-7,10-11",
            ),
            page=Control("Seasons, one on each line", hint="melt=4-7"),
        ),
    ] = None
    law: Annotated[
        str | None,
        About(
            "The distribution of each season; by default GEV.",
            page=Control(
                "Distribution", Fold.METHOD, choices=_LAWS, key="seasonal_law", lasting=True
            ),
        ),
    ] = None
    method: shared.Method = None
    prior: Annotated[
        shared.Repeated,
        About(
            "A prior for every season; may be repeated.",
            "NAME=PRIOR(A,B)",
            argument="priors",
            parse=typed.assignments(typed.prior, "shape=normal(0,0.2)"),
            page=Control(
                "Priors, one on each line",
                Fold.METHOD,
                "shape=normal(-0.2,0.15)",
                key="season_prior",
            ),
        ),
    ] = None
    design_prior: shared.DesignPrior = None
    return_periods: shared.Periods = None
    aep: shared.Aep = None
    confidence_level: shared.Confidence = 0.9
    split_zeros: shared.SplitZeros = False
    n_sim: shared.Draws = None
    mcmc: shared.Sampler = None
    seed: shared.Seed = 1


ANALYSIS = Analysis(
    name="seasonal",
    title="Floods of two seasons",
    purpose="Fit the floods of each season apart, and combine them.",
    examples=("daily.csv --season melt=4-7 --season rain=8-3",),
    kinds=("series",),
    table_axis="season",
    intake=OneRecord(),
    options=(SeasonalOptions, WindowOptions),
    place=55,
)
