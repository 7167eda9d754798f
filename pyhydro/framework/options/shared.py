"""The options that several analyses have."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, ClassVar

from pyhydro.framework.options import typed
from pyhydro.framework.options.option import About, Control, Fold, Labels, titled
from pyhydro.inference.titles import METHOD_TITLES

Repeated = list[str] | None
USUAL_LAW = (
    "Such as GEV, Gumbel, LP3, PE3 or LN3. By default GEV; gev_min for minima; GPD for peaks."
)
CONFIDENCE = Control("Confidence level", Fold.LEVELS, "0.9", lasting=True)
SIMULATIONS = Control("Simulations", Fold.LEVELS, "", lasting=True)


def distributions(default: str, *names: str) -> Callable[[], Labels]:
    """The choices of a control: those named, or else all."""

    def labels() -> Labels:
        from pyhydro.distributions.registry import all_laws, title_of

        return titled(default, {name: title_of(name) for name in names or sorted(all_laws())})

    return labels


Method = Annotated[
    str | None,
    About(
        "lmom (L-moments, the default), mom (moments), ml (maximum likelihood) or bayes.",
        page=Control(
            fold=Fold.METHOD,
            choices=titled("The best for the sample", METHOD_TITLES),
            lasting=True,
        ),
    ),
]
Draws = Annotated[
    int | None,
    About(
        "The number of draws. By default, enough for limits that hardly depend on the seed.",
        page=SIMULATIONS,
    ),
]
Seed = Annotated[
    int,
    About(
        "The seed, fixed so that a file always gives the same answer.",
        argument="rng",
        page=Control(fold=Fold.LEVELS, lasting=True),
    ),
]
Periods = Annotated[
    str | None,
    About(
        "Return periods in years.",
        "T,T,...",
        parse=typed.numbers,
        page=Control(fold=Fold.LEVELS, hint="such as 10,100", lasting=True),
    ),
]
Aep = Annotated[
    str | None,
    About(
        "Or annual exceedance probabilities, such as 1%,0.5%. For low flows, the chance of a "
        "lower one.",
        "P,P,...",
        parse=typed.probabilities,
        page=Control("Or AEP", Fold.LEVELS, "such as 1%,0.5%", lasting=True),
    ),
]
Confidence = Annotated[float, About("Of the confidence intervals.", page=CONFIDENCE)]
SplitZeros = Annotated[
    bool,
    About("Give the zeros a probability mass.", page=Control("Set the zeros apart", Fold.METHOD)),
]
Priors = Annotated[
    Repeated,
    About(
        "A prior; may be repeated.",
        "NAME=PRIOR(A,B)",
        argument="priors",
        parse=typed.assignments(typed.prior, "shape=normal(0,0.2)"),
        page=None,
    ),
]
DesignPrior = Annotated[
    str | None,
    About(
        "The prior of the GEV shape for the design level alone; by default it follows the L-CV.",
        "PRIOR(A,B)",
        parse=typed.one_prior,
        page=Control("Prior of the design level", Fold.LEVELS, "normal(-0.2,0.15)"),
    ),
]
Sampler = Annotated[
    Repeated,
    About("A sampler setting; may be repeated.", "NAME=VALUE", parse=typed.sampler, page=None),
]


@dataclass
class ClassOptions:
    """The classes and the side of the tests of homogeneity."""

    TITLE: ClassVar = "The tests of the years"

    classes: Annotated[str, About("A number of equal classes, or their edges.", "N|A,B,...")] = "20"
    side: Annotated[str, About("two-sided, decrease (the paper's G+) or increase.")] = "two-sided"
    regroup: Annotated[
        str, About("For chi-square, merge all thin classes, or the extremes only, as in 1986.")
    ] = "thin"
    from_classes: Annotated[bool, About("Take every statistic from the class table.")] = False


_OF_ONE_SITE = Control(fold=Fold.REPORT)
_LASTING = Control(fold=Fold.REPORT, lasting=True)


@dataclass
class CoverOptions:
    TITLE: ClassVar = "The heading of the report"

    project: Annotated[str | None, About("The name of the project.", page=_LASTING)] = None
    site: Annotated[str | None, About("The name of the site.", page=_OF_ONE_SITE)] = None
    author: Annotated[str | None, About("Who made the study.", page=_LASTING)] = None


MinYears = Annotated[
    int | None,
    About(
        "Leave out any station that has a shorter record.",
        "YEARS",
        page=Control("Fewest years of a station", Fold.SAMPLE, "no limit"),
    ),
]
