"""The options of `fit`, and its registration for the command and the page."""

from dataclasses import dataclass
from typing import Annotated, ClassVar

from pyhydro.framework.intakes import OneSample
from pyhydro.framework.options import shared, typed
from pyhydro.framework.options.option import About, Chosen, Control, Fold, titled
from pyhydro.framework.registry import Analysis, Arguments
from pyhydro.inference.titles import UNCERTAINTY_TITLES
from pyhydro.records.description import EXTREMES, USUAL_LAWS
from pyhydro.records.provenance import ANY_PROVENANCE

_INTERVALS = titled("The best for the method", UNCERTAINTY_TITLES)
_CONVENTIONS = {"": "The usual one", "hydro3": "HYDRO 3, as published", "exact": "Exact roots"}
_LAWS = shared.distributions("The usual one")


@dataclass
class FitOptions:
    TITLE: ClassVar = "The fit"

    law: Annotated[
        str | None,
        About(shared.USUAL_LAW, page=Control(fold=Fold.METHOD, choices=_LAWS, lasting=True)),
    ] = None
    method: shared.Method = None
    convention: Annotated[
        str | None,
        About(
            "hydro3 gives HYDRO 3's own numbers, with its approximations; exact solves every "
            "equation.",
            page=Control(fold=Fold.METHOD, choices=_CONVENTIONS, lasting=True),
        ),
    ] = None
    uncertainty: Annotated[
        str,
        About(
            "The method of the confidence intervals: auto, pivotal, profile, bayes, boot "
            "(bootstrap), pboot (parametric bootstrap), normal or none.",
            page=Control("Confidence intervals", Fold.LEVELS, choices=_INTERVALS, lasting=True),
        ),
    ] = "auto"
    return_periods: shared.Periods = None
    aep: shared.Aep = None
    confidence_level: shared.Confidence = 0.9
    n_sim: shared.Draws = None
    seed: shared.Seed = 1
    fixed: Annotated[
        shared.Repeated,
        About(
            "Hold a parameter; may be repeated. Give them all, or mean, sd and skew, to test a "
            "known distribution against the file.",
            "NAME=VALUE",
            parse=typed.assignments(float, "location=0"),
            page=None,
        ),
    ] = None
    prior: shared.Priors = None
    design_prior: shared.DesignPrior = None
    mcmc: shared.Sampler = None
    split_zeros: shared.SplitZeros = False
    rating_error: Annotated[
        shared.Repeated,
        About(
            "A span of years, and the prior of true over recorded flow; may be repeated. Or "
            "'above FLOW=PRIOR(A,B)', for a factor on the excess over the highest gauging.",
            "FIRST-LAST=PRIOR(A,B)",
            argument="rating_errors",
            parse=typed.rating_errors,
            page=Control(
                "Errors of rating", Fold.HISTORY, "1850-1909=triangular(0.8,1.1,1.6)", ("floods",)
            ),
        ),
    ] = None


def _with_usual_law(arguments: Arguments, sample: object, chosen: Chosen) -> Arguments:
    """Where no distribution is named, minima and peaks get their own."""
    from pyhydro.records.record import Record

    if "law" in arguments or not isinstance(sample, Record):
        return arguments
    if sample.kind == "minima":
        return {"law": USUAL_LAWS["minima"]} | arguments
    if sample.threshold is None:
        return arguments
    fixed = {"location": sample.threshold} | arguments.get("fixed", {})
    return {"law": USUAL_LAWS["peaks"]} | arguments | {"fixed": fixed}


ANALYSIS = Analysis(
    name="fit",
    title="Frequency analysis",
    purpose=(
        "Fit a distribution, and give return levels with confidence intervals and the values to "
        "design for."
    ),
    examples=(
        "gauge.csv --report site.html",
        "daily.csv --extreme low --window 7 --return-periods 2,10",
        "gauge.csv --distribution LP3 --aep 1%,0.5% --report study.xlsx",
        "gauge.csv --distribution Gumbel --fixed location=850 --fixed scale=150",
        "rain.csv --window 3 --total --since 1980",
    ),
    kinds=EXTREMES,
    accepts=ANY_PROVENANCE,
    intake=OneSample(history=True),
    options=(FitOptions,),
    place=10,
    adapt=_with_usual_law,
)
