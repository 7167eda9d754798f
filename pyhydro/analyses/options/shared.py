"""The options that several analyses have."""

from typing import Annotated

from pyhydro.analyses.options import typed
from pyhydro.analyses.options.option import About, Control, Fold

Repeated = list[str] | None
USUAL_LAW = "By default gev; gev_min for minima; gpd3 for peaks."
METHODS = {"ml": "Maximum likelihood", "bayes": "Bayes"}
CONFIDENCE = Control("Confidence level", Fold.LEVELS, "0.9")
SIMULATIONS = Control("Simulations", Fold.LEVELS)

Method = Annotated[
    str | None,
    About(
        "mom, lmom (the default), ml or bayes.",
        page=Control(
            fold=Fold.METHOD,
            choices={"": "L-moments, where they apply", "mom": "Moments"} | METHODS,
        ),
    ),
]
Draws = Annotated[int, About("The number of draws.", page=SIMULATIONS)]
Seed = Annotated[
    int,
    About(
        "The seed, fixed so that a file always gives the same answer.",
        argument="rng",
        page=Control(fold=Fold.LEVELS),
    ),
]
Periods = Annotated[
    str | None,
    About(
        "Return periods in years.",
        "T,T,...",
        parse=typed.numbers,
        page=Control(fold=Fold.LEVELS, hint="such as 10,100"),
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
        "NAME=LAW(A,B)",
        argument="priors",
        parse=typed.assignments(typed.prior, "shape=normal(0,0.2)"),
        page=None,
    ),
]
Sampler = Annotated[
    Repeated,
    About("A sampler setting; may be repeated.", "NAME=VALUE", parse=typed.sampler, page=None),
]
