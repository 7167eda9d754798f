"""The options of `regional`, and its registration for the command and the page."""

from dataclasses import dataclass
from typing import Annotated, ClassVar

from pyhydro.framework.intakes import ManySamples
from pyhydro.framework.options import shared
from pyhydro.framework.options.option import About, Control, Fold
from pyhydro.framework.registry import Analysis
from pyhydro.records.description import EXTREMES

_LAWS = shared.distributions(
    "The usual one", "gev", "gev_min", "glo", "lognormal3", "pearson3", "gpd3", "kappa", "wakeby"
)


@dataclass
class RegionalOptions:
    """The options of the growth curve and of its summary."""

    TITLE: ClassVar = "The region"

    law: Annotated[
        str | None,
        About(
            shared.USUAL_LAW,
            page=Control(fold=Fold.METHOD, choices=_LAWS, key="region_law", lasting=True),
        ),
    ] = None
    return_periods: shared.Periods = None
    aep: shared.Aep = None
    confidence_level: shared.Confidence = 0.9
    correlation: Annotated[
        float | None,
        About(
            "Between stations; by default, as measured.",
            page=Control("Correlation between stations", Fold.LEVELS, "as measured"),
        ),
    ] = None
    index_flood: Annotated[
        float | None,
        About(
            "The mean annual flood of an ungauged site.",
            page=Control("Mean flood of an ungauged site", hint="none"),
        ),
    ] = None
    min_years: shared.MinYears = None
    n_sim: Annotated[int, About("Simulated regions.", page=shared.SIMULATIONS)] = 1000
    seed: shared.Seed = 1


ANALYSIS = Analysis(
    name="regional",
    title="A region of stations",
    purpose=(
        "Analyse stations together: one growth curve, its tests, and each station's design level."
    ),
    examples=(
        "gauges/*.csv --report region.html",
        "stations.csv --distribution GLO --index-flood 120",
    ),
    kinds=EXTREMES,
    intake=ManySamples(),
    options=(RegionalOptions,),
    place=60,
)
