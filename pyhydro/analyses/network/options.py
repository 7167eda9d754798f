"""The options of `network`, and its registration for the command and the page."""

from dataclasses import dataclass
from typing import Annotated, ClassVar

from pyhydro.analyses.network.intake import FloodsAndSites
from pyhydro.framework.options import shared, typed
from pyhydro.framework.options.option import About, Control, Fold, among
from pyhydro.framework.options.sampling import AnnualOptions, Extreme
from pyhydro.framework.registry import Analysis
from pyhydro.records.provenance import GAUGED


@dataclass
class ExtremeOptions:
    """The choice that other analyses have, so that low flows are refused by name."""

    TITLE: ClassVar = AnnualOptions.TITLE

    extreme: Annotated[Extreme, About("A network is only for floods.", page=None)] = Extreme.HIGH


@dataclass
class NetworkOptions:
    """The options of the regression and of its summary."""

    TITLE: ClassVar = "The network"

    descriptors: Annotated[
        str | None,
        About(
            "The columns of the sites to regress on; by default every numeric one.",
            "NAME,NAME,...",
            parse=typed.words,
            page=Control(hint="every numeric column"),
        ),
    ] = None
    log: Annotated[
        str | None,
        About(
            "Those to take the logarithm of first, such as area.",
            "NAME,NAME,...",
            parse=typed.words,
            page=Control("Take logarithms of", hint="such as area"),
        ),
    ] = None
    at: Annotated[
        str | None,
        About(
            "The sites to give; by default all.",
            "SITE,SITE,...",
            parse=typed.words,
            page=Control("At the sites", hint="all", key="at_sites"),
        ),
    ] = None
    coordinates: Annotated[
        str | None,
        About(
            "What the coordinates of the sites are; by default as their headings show.",
            "degrees|m|km",
            page=Control(
                "The coordinates are in", choices=among("As headed", "degrees", "m", "km")
            ),
        ),
    ] = None
    min_years: shared.MinYears = None
    validate: Annotated[
        bool,
        About(
            "Add the cross-validation, which a report always has.",
            page=Control("Cross-validate (slower)", Fold.METHOD),
        ),
    ] = False
    return_periods: shared.Periods = None
    aep: shared.Aep = None
    confidence_level: shared.Confidence = 0.9
    n_sim: Annotated[
        int, About("Points for each site, rounded up to a power of two.", page=shared.SIMULATIONS)
    ] = 1024
    seed: shared.Seed = 1


ANALYSIS = Analysis(
    name="network",
    title="Ungauged sites, from a network",
    purpose="Give floods at sites with a short record or none, from FLOODS and a table of SITES.",
    examples=(
        "floods.csv sites.csv --log area --at bridge --report bridge.html",
        "gauges/*.csv sites.csv --descriptors area,rain --log area,rain --validate",
    ),
    kinds=("maxima",),
    accepts=GAUGED,
    intake=FloodsAndSites(AnnualOptions, ExtremeOptions),
    options=(NetworkOptions,),
    place=65,
)
