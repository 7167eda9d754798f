"""The options of `compare`, and its registration for the command and the page."""

from dataclasses import dataclass
from typing import Annotated, ClassVar

from pyhydro.base.codes import Code
from pyhydro.framework.companions import Alternative
from pyhydro.framework.intakes import OneSample
from pyhydro.framework.options import shared, typed
from pyhydro.framework.options.option import About, Control, Fold
from pyhydro.framework.registry import Analysis
from pyhydro.records.description import EXTREMES
from pyhydro.records.provenance import ANY_PROVENANCE

_TESTS = {
    "": "Anderson-Darling",
    "ks": "Kolmogorov-Smirnov",
    "cvm": "Cramér-von Mises",
    "chi2": "Chi-square",
    "none": "None (faster)",
}


@dataclass
class CompareOptions:
    TITLE: ClassVar = "The comparison"

    laws: Annotated[
        str | None,
        About(
            "By default, those that suit the sample.",
            "NAME,NAME,...",
            parse=typed.words,
            page=Control(hint="such as GEV,LP3", lasting=True),
        ),
    ] = None
    return_periods: shared.Periods = None
    aep: shared.Aep = None
    test: Annotated[
        str,
        About(
            "Goodness of fit: ks, ad, cvm, chi2 or none.",
            parse=typed.word_or_none,
            page=Control("Test of fit", Fold.METHOD, choices=_TESTS, lasting=True),
        ),
    ] = "ad"
    n_sim: Annotated[
        int,
        About(
            "Simulated samples behind each p-value.",
            page=shared.SIMULATIONS._replace(key="compare_n_sim", hint=None),
        ),
    ] = 499
    seed: shared.Seed = 1
    split_zeros: shared.SplitZeros = False


ANALYSIS = Analysis(
    name="compare",
    title="A comparison of distributions",
    purpose="Rank the distributions that suit a file, with their return levels side by side.",
    examples=("gauge.csv", "gauge.csv --distributions GEV,Gumbel,LP3 --report comparison.html"),
    kinds=EXTREMES,
    accepts=ANY_PROVENANCE,
    intake=OneSample(history=True),
    options=(CompareOptions,),
    place=20,
    companion=Alternative(
        under=("fit",),
        title="Other distributions",
        failure="The distributions cannot be compared",
        shared=("seed", "split_zeros"),
        quick={"test": "none"},
        slower_key="tested",
        slower_label="Test the fit of the other distributions (slower)",
        doubts=(Code.EVERY_LAW_REJECTED,),
    ),
)
