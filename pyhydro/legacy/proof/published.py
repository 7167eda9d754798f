"""How each table in reference_outputs/ is recomputed."""

import csv
import math
from collections.abc import Callable
from functools import cache
from importlib import resources
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from pyhydro.base.native import bobee_boucher
from pyhydro.laws.distribution import distribution
from pyhydro.legacy._call import evaluate
from pyhydro.legacy._itco import ItcoResult, hzk, itco
from pyhydro.legacy._laumon import q, q_terms
from pyhydro.legacy._orstom.functions import fchid, fgumb, psi, psipr, vgumb

Row = dict[str, str]
#: A number for each column that is recomputed.
Cells = dict[str, Any]


class Table(NamedTuple):
    name: str
    file: str
    #: The columns that say which row this is.
    keys: tuple[str, ...]
    compute: Callable[[Row], Cells]
    #: The paper cuts these numbers off, and does not round them.
    cut_off: bool = False
    #: The decimals that the printed inputs allow, where that is fewer than were printed.
    decimals: int | None = None


def read_rows(name: str) -> list[Row]:
    folder = resources.files("pyhydro.legacy") / "reference_outputs"
    return list(csv.DictReader((folder / name).read_text(encoding="utf-8").splitlines()))


@cache
def _example(level: str) -> ItcoResult:
    return itco(40, 0, [int(level)], 0.5, 2.0, 1.5, 0.2, -1.0)


def _itco(*columns: str) -> Callable[[Row], Cells]:
    def compute(row: Row) -> Cells:
        result = _example(row["level"])
        at = result.k.tolist().index(int(row["k"]))
        return {name: float(getattr(result, name).ravel()[at]) for name in columns}

    return compute


def _largest_term(row: Row) -> Cells:
    n = int(row["n"])
    first, last = (1, n) if row["k"] == "any" else (int(row["k"]),) * 2
    return {
        "b": evaluate(bobee_boucher.largest_term, f=float(row["f"]), n=n, first=first, last=last)
    }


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
    lowest = _gamma_minimum()
    return {
        "uniform K2": uniform.var(),
        "uniform K4": uniform.cumulants()[3],
        "uniform kurtosis": uniform.kurtosis(),
        "normal median error": 0.5 / distribution("normal", location=0, scale=1).pdf(0),
        "Gumbel inflection": math.log((3 + math.sqrt(5)) / 2),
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
        "Gamma minimum": math.gamma(lowest),
        "Gamma minimum at": lowest,
    }


def _gamma_minimum() -> float:
    from scipy.optimize import brentq

    return float(brentq(special.digamma, 1, 2))


def _homogk(row: Row) -> Cells:
    rows = read_rows("der-megreditchian-table2.csv")
    rises = np.diff([[float(v) for v in list(year.values())[1:]] for year in rows], axis=0)
    return {"value": float((rises if row["statistic"] == "G+" else np.abs(rises)).max())}


_BOBEE, _LAUMON, _ORSTOM = "Bobée and Boucher 1979", "Laumon et al. 1985", "Brunet-Moret"
_F = ("f", "nu1", "nu2")

TABLES = (
    Table(
        f"{_BOBEE}, A.5: ITCO limits", "itco-example.csv", ("level", "k"), _itco("lower", "upper")
    ),
    Table(
        f"{_BOBEE}, A.5: ITCO positions and curve",
        "itco-example.csv",
        ("level", "k"),
        _itco("probability", "z"),
    ),
    Table(f"{_BOBEE}, A.2: B maxima", "itco-b-maxima.csv", ("n", "f", "k"), _largest_term),
    Table(
        f"{_BOBEE}, 2.3: H",
        "itco-h.csv",
        ("f", "n", "k"),
        lambda row: {"h": hzk(float(row["f"]), int(row["n"]), int(row["k"]))},
    ),
    Table(
        f"{_LAUMON}, table 1: term counts",
        "laumon-table1.csv",
        _F,
        _terms(terms_to_resolution=None, terms_for_4_digits=4),
    ),
    Table(
        f"{_LAUMON}, table 2: term counts", "laumon-table2.csv", _F, _terms(terms_for_3_digits=3)
    ),
    Table(
        f"{_LAUMON}, table 2: Q values",
        "laumon-table2.csv",
        _F,
        lambda row: {"q": q(*_arguments(row))},
        cut_off=True,
    ),
    Table(
        f"{_ORSTOM}, 2.3.5: chi-square probabilities",
        "brunet-moret-chi2.csv",
        ("classes", "chi2"),
        lambda row: {"probability": fchid(float(row["chi2"]), int(row["classes"]) - 3)},
    ),
    Table(
        f"{_ORSTOM}: constants",
        "brunet-moret-constants.csv",
        ("name",),
        lambda row: {"value": _constants()[row["name"]]},
    ),
    Table(
        "Der Megreditchian 1986, table 3 from table 2: G+ and G",
        "der-megreditchian-table3.csv",
        ("statistic",),
        _homogk,
        decimals=2,
    ),
)

NOT_REPRODUCIBLE = (
    f"{_BOBEE}, A.2.1, H at N=60 and F=1: these are the rounding errors of one 96-bit machine.",
    f"{_ORSTOM}, 2.3.5, the chi-square values themselves: the Ziguinchor rainfall is not printed.",
    "Der Megreditchian 1986, table 1: the ozone observations are not printed.",
    "Der Megreditchian 1986, the rest of table 3: it needs the yearly sample sizes, which are not "
    "printed. Table 2 has two decimals, so G+ can be checked to two only.",
)
