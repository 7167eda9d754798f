"""How each table in reference_outputs/ is recomputed."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.distributions.distribution import distribution
from pyhydro.legacy._itco import ItcoResult, hzk, itco, largest_b
from pyhydro.legacy._itco_deck import as_printed
from pyhydro.legacy._laumon import q, q_terms
from pyhydro.legacy._orstom.functions import fchid, fgumb, psi, psipr, vgumb
from pyhydro.legacy.proof import ozone
from pyhydro.legacy.proof.papers import (
    BOBEE_BOUCHER,
    BRUNET_MORET,
    DER_MEGREDITCHIAN,
    LAUMON,
    Paper,
)
from pyhydro.legacy.proof.printed import Cells, Row


class PrintedTable(NamedTuple):
    paper: Paper
    title: str
    file: str
    #: The columns that say which row this is.
    keys: tuple[str, ...]
    compute: Callable[[Row], Cells]
    #: The paper cuts these numbers off, and does not round them.
    cut_off: bool = False
    #: For numbers that are recomputed from other printed numbers: how far the rounding of those
    #: can move each. Such a table is not reproduced, only found consistent.
    allowance: Callable[[Row], Cells] | None = None

    @property
    def name(self) -> str:
        """The paper and the table."""
        return f"{self.paper.cited}{', ' if ':' in self.title else ': '}{self.title}"


@cache
def itco_example(*levels: int) -> ItcoResult:
    """Return ITCO's table for the paper's example, at these levels of confidence."""
    return itco(40, 0, levels, 0.5, 2.0, 1.5, 0.2, -1.0)


def _itco(*columns: str) -> Callable[[Row], Cells]:
    def compute(row: Row) -> Cells:
        result = itco_example(int(row["level"]))
        at = result.k.tolist().index(int(row["k"]))
        return {name: float(as_printed(getattr(result, name).ravel()[at])) for name in columns}

    return compute


def _largest_term(row: Row) -> Cells:
    n = int(row["n"])
    first, last = (1, n) if row["k"] == "any" else (int(row["k"]),) * 2
    found = zip(("b", "at_k", "at_j"), largest_b(float(row["f"]), n, first, last), strict=True)
    return {name: value for name, value in found if row[name]}


def _arguments(row: Row) -> tuple[float, int, int]:
    return float(row["f"]), int(row["nu1"]), int(row["nu2"])


def _terms(**digits: int | None) -> Callable[[Row], Cells]:
    return lambda row: {name: q_terms(*_arguments(row), d) for name, d in digits.items()}


def _shape_where(coefficient: str, low: float, high: float) -> float:
    from scipy.optimize import brentq

    def value(shape: float) -> float:
        return float(
            getattr(distribution("genexp", location=0, scale=1, shape=shape), coefficient)()
        )

    return float(brentq(value, low, high))


@cache
def _constants() -> Cells:
    gumbel = distribution("gumbel", location=0, scale=1)
    uniform = distribution("beta4", location=0, scale=1, p=1, q=1)
    exponential = distribution("exponential1", scale=1)
    return {
        "uniform K2": uniform.var(),
        "uniform K4": uniform.cumulants()[3],
        "uniform kurtosis": uniform.kurtosis(),
        "normal median error": 0.5 / distribution("normal", location=0, scale=1).pdf(0),
        "Gumbel inflection": _inflection(gumbel.pdf),
        "Gumbel K1": -psi(1),
        "Gumbel K2": psipr(1),
        "Gumbel K3": gumbel.cumulants()[2],
        "Gumbel K4": gumbel.cumulants()[3],
        "zeta(3)": gumbel.cumulants()[2] / 2,
        "zeta(4)": gumbel.cumulants()[3] / 6,
        "Gumbel F(mean)": fgumb(gumbel.mean(), 1, 0),
        "Gumbel F(mean) for s<0": fgumb(-gumbel.mean(), -1, 0),
        "Gumbel F(mode)": fgumb(0, 1, 0),
        "Gumbel F(mode) for s<0": fgumb(0, -1, 0),
        "Gumbel median": vgumb(0.5, 1, 0),
        "Gumbel skewness": gumbel.skewness(),
        "Gumbel kurtosis": gumbel.kurtosis(),
        "Gumbel scale per deviation": 1 / gumbel.std(),
        "exponential median": exponential.median(),
        "exponential geometric mean": exponential.geometric_mean(),
        "shape of zero skewness": _shape_where("skewness", 0.2, 0.4),
        "lower shape of zero kurtosis": _shape_where("kurtosis", 0.1, 0.3),
        "upper shape of zero kurtosis": _shape_where("kurtosis", 0.3, 0.6),
    }


def _inflection(density: Callable[[Array], Any]) -> float:
    from scipy.optimize import brentq

    return float(brentq(lambda x: density(x + np.array([-1e-3, 0, 1e-3])) @ [1, -2, 1], 0.5, 2))


_F = ("f", "nu1", "nu2")

TABLES = (
    PrintedTable(
        BOBEE_BOUCHER,
        "A.5: ITCO limits",
        "itco-example.csv",
        ("level", "k"),
        _itco("lower", "upper"),
    ),
    PrintedTable(
        BOBEE_BOUCHER,
        "A.5: ITCO positions and curve",
        "itco-example.csv",
        ("level", "k"),
        _itco("probability", "z"),
    ),
    PrintedTable(
        BOBEE_BOUCHER, "A.2: B maxima", "itco-b-maxima.csv", ("n", "f", "k"), _largest_term
    ),
    PrintedTable(
        BOBEE_BOUCHER,
        "2.3: H",
        "itco-h.csv",
        ("f", "n", "k"),
        lambda row: {"h": hzk(float(row["f"]), int(row["n"]), int(row["k"]))},
    ),
    PrintedTable(
        LAUMON,
        "table 1: term counts",
        "laumon-table1.csv",
        _F,
        _terms(terms_to_resolution=None, terms_for_4_digits=4),
    ),
    PrintedTable(
        LAUMON, "table 2: term counts", "laumon-table2.csv", _F, _terms(terms_for_3_digits=3)
    ),
    PrintedTable(
        LAUMON,
        "table 2: Q values",
        "laumon-table2.csv",
        _F,
        lambda row: {"q": q(*_arguments(row))},
        cut_off=True,
    ),
    PrintedTable(
        BRUNET_MORET,
        "2.3.5: chi-square probabilities",
        "brunet-moret-chi2.csv",
        ("classes", "chi2"),
        lambda row: {"probability": fchid(float(row["chi2"]), int(row["classes"]) - 3)},
    ),
    PrintedTable(
        BRUNET_MORET,
        "constants",
        "brunet-moret-constants.csv",
        ("name",),
        lambda row: {"value": _constants()[row["name"]]},
    ),
    PrintedTable(
        DER_MEGREDITCHIAN,
        "table 1 from its moments: BETA1 and BETA2",
        "der-megreditchian-table1.csv",
        ("year",),
        ozone.shapes,
        allowance=ozone.shapes_allowance,
    ),
    PrintedTable(
        DER_MEGREDITCHIAN,
        "table 1 from table 2: entropy",
        "der-megreditchian-table1.csv",
        ("year",),
        ozone.entropy_of_year,
        allowance=ozone.entropy_allowance,
    ),
    PrintedTable(
        DER_MEGREDITCHIAN,
        "table 3 from table 2: G+ and G",
        "der-megreditchian-table3.csv",
        ("statistic",),
        ozone.largest_gap,
        allowance=lambda row: {"value": 2 * ozone.ROUNDING},
    ),
)

NOT_REPRODUCIBLE = (
    (
        BOBEE_BOUCHER,
        "A.2.1, H at N=60 and F=1: these are the rounding errors of one 96-bit machine.",
    ),
    (
        BRUNET_MORET,
        "2.3.5, the chi-square values themselves: the Ziguinchor rainfall is not printed.",
    ),
    (BRUNET_MORET, "12.8.3, the minimum of Gamma: VGAMMA is given it, and does not compute it."),
    (
        DER_MEGREDITCHIAN,
        "the moments of table 1, and table 2: the ozone observations are not printed.",
    ),
    (
        DER_MEGREDITCHIAN,
        "the rest of table 3: it needs the yearly sample sizes, which are not printed.",
    ),
)
