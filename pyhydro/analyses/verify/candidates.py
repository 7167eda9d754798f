"""Every method that `verify` tries. To add one, add a row. The usual ones come first."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from pyhydro import legacy
from pyhydro.analyses.verify import estimators as by
from pyhydro.base.arguments import Array
from pyhydro.base.errors import DataError
from pyhydro.distributions.law import Law
from pyhydro.distributions.normal import NORMAL
from pyhydro.distributions.registry import find_law
from pyhydro.distributions.samples import Batch
from pyhydro.inference.sample import Sample

Bound = Literal["zero", "threshold"] | None


@dataclass(frozen=True, eq=False)
class Candidate:
    law: Law
    method: str
    source: str
    estimator: by.Estimator
    #: Where its location is fixed.
    bound: Bound = None
    #: An approximation that stands in for the quantile of Pearson III.
    factor: by.Factor | None = None

    @property
    def distribution(self) -> str:
        start = {None: "", "zero": " from zero", "threshold": " from the threshold"}[self.bound]
        return f"{self.law.title}{start}"

    def __str__(self) -> str:
        return f"{self.distribution} by {self.method} ({self.source})"

    def fitted(self, sample: Sample, batch: Batch) -> Array:
        """A row of parameters for each row of the batch, which is the sample or parts of it."""
        if self.bound is None:
            return self.estimator.params(self.law, batch, {})
        location = sample.description.threshold if self.bound == "threshold" else 0.0
        if location is None or sample.exact[0] < location:
            return np.full((len(batch), len(self.law.parameters)), np.nan)
        return self.estimator.params(self.law, batch, {"location": location})

    def quantile(self, q: Array, upper: bool, params: Array) -> Array:
        """A row for each row of parameters, and a column for each probability."""
        columns = params.T[..., None]
        if self.factor is None:
            return np.asarray(self.law.quantile(q, upper, *columns))
        location, scale, shape = columns
        skew = 2 * np.sign(scale) / np.sqrt(shape)
        factor = self.factor(NORMAL.quantile(q, upper), skew)
        level = location + scale * shape + factor * np.abs(scale) * np.sqrt(shape)
        return np.asarray(np.exp(level) if self.law.logarithmic else level)


def _rows(
    laws: str, method: str, source: str, estimator: by.Estimator, factor: by.Factor | None = None
) -> Iterator[Candidate]:
    """One for each of the distributions. "pearson3@zero" has its location fixed."""
    for entry in laws.split():
        name, _, where = entry.partition("@")
        bound: Any = where or None
        yield Candidate(find_law(name), method, source, estimator, bound, factor)


def _orstom(laws: str, routine: Callable[..., Any], **options: Any) -> Iterator[Candidate]:
    """Its method is in the words that `pyhydro legacy` takes."""
    words = (f"{name}={str(value).lower()}" for name, value in options.items())
    source = "ORSTOM, as listed" if options.get("as_listed") else "ORSTOM"
    return _rows(
        laws, " ".join([routine.__name__.upper(), *words]), source, by.Orstom(routine, options)
    )


def _both_ways(laws: str, routine: Callable[..., Any], **options: Any) -> Iterator[Candidate]:
    yield from _orstom(laws, routine, **options)
    yield from _orstom(laws, routine, **options, as_listed=True)


_GUMBEL = "gumbel gumbel_min"
_GEV = "gev gev_min"
_PEARSON = "pearson3 logpearson3"
_OF_PEAKS = "gpd3@threshold exponential2@threshold"
_HYDRO3 = (
    f"{_GEV} {_GUMBEL} {_PEARSON} normal lognormal gpd3 gpd2 exponential2 exponential1 {_OF_PEAKS}"
)
_OTHERS = "glo lognormal3 goodrich pearson3@zero goodrich@zero"
_TWO_MOMENTS = f"normal exponential2 pearson3@zero goodrich@zero gpd2 gpd3@threshold {_GUMBEL}"
_THREE_MOMENTS = f"{_PEARSON} {_GEV} lognormal3 goodrich gpd3"
_WEIGHTED = f"{_GEV} gumbel glo gpd3 pearson3 lognormal3"
_BOOKS = "textbooks"
_FAR = 1e50

CANDIDATES: tuple[Candidate, ...] = tuple(
    itertools.chain(
        _rows(_HYDRO3, "L-moments", "HYDRO 3", by.Ours("lmom", "hydro3")),
        _rows(
            f"{_HYDRO3} poisson", "moments with the divisor n", "HYDRO 3", by.Ours("mom", "hydro3")
        ),
        _rows(f"{_GEV} {_GUMBEL} {_PEARSON}", "L-moments", "exact roots", by.Ours("lmom", "exact")),
        _rows(f"{_OTHERS} kappa wakeby", "L-moments", "exact roots", by.Ours("lmom")),
        _rows(
            f"{_GUMBEL} {_OTHERS} beta4",
            "moments with the divisor n",
            "exact roots",
            by.Ours("mom"),
        ),
        _rows(
            f"{_HYDRO3} {_OTHERS} frechet@zero", "maximum likelihood", "any program", by.Ours("ml")
        ),
        _rows(_TWO_MOMENTS, "moments with the divisor n - 1", _BOOKS, by.ByMoments()),
        _rows(
            "lognormal", "moments of the logarithms with the divisor n - 1", _BOOKS, by.ByMoments()
        ),
        _rows(
            "lognormal",
            "moments of the values with the divisor n - 1",
            _BOOKS,
            by.MomentsOfValues(),
        ),
        _rows(
            _THREE_MOMENTS,
            "moments with the divisor n - 1 and the corrected skew",
            _BOOKS,
            by.ByMoments(),
        ),
        _rows(
            "logpearson3",
            "expected moments (EMA) with the station skew",
            "Bulletin 17C",
            by.ByExpectedMoments(),
        ),
        _rows(
            _THREE_MOMENTS,
            "moments with the divisor n - 1 and the biased skew",
            _BOOKS,
            by.ByMoments(1, by.biased),
        ),
        _rows(
            _THREE_MOMENTS,
            "moments with the divisor n and the corrected skew",
            _BOOKS,
            by.ByMoments(0),
        ),
        _rows(
            _PEARSON,
            "moments with the divisor n - 1, but n in the third moment",
            _BOOKS,
            by.ByMoments(1, by.over_cubed_deviation),
        ),
        _rows(
            _PEARSON,
            "moments with the divisor n - 1 in every moment",
            _BOOKS,
            by.ByMoments(1, by.all_by_n_less_one),
        ),
        _rows(
            _PEARSON,
            "moments with the divisor n - 1 and Hazen's correction of the skew",
            _BOOKS,
            by.ByMoments(1, by.hazen),
        ),
        _rows(
            _PEARSON,
            "moments with the divisor n - 1 and the skew to a tenth",
            _BOOKS,
            by.ByMoments(1, by.to_a_tenth),
        ),
        _rows(
            _PEARSON,
            "Wilson and Hilferty's factor, n - 1 and the corrected skew",
            _BOOKS,
            by.ByMoments(),
            by.wilson_hilferty,
        ),
        _rows(
            _PEARSON,
            "Wilson and Hilferty's factor, n - 1 and the biased skew",
            _BOOKS,
            by.ByMoments(1, by.biased),
            by.wilson_hilferty,
        ),
        _rows(
            _PEARSON,
            "Wilson and Hilferty's factor, n and the biased skew",
            _BOOKS,
            by.ByMoments(0, by.biased),
            by.wilson_hilferty,
        ),
        _rows(
            _PEARSON,
            "Wilson and Hilferty's factor, n and the corrected skew",
            _BOOKS,
            by.ByMoments(0),
            by.wilson_hilferty,
        ),
        _rows(
            _PEARSON, "Kite's series, n - 1 and the corrected skew", _BOOKS, by.ByMoments(), by.kite
        ),
        _rows(
            _PEARSON,
            "Kite's series and an approximate normal quantile",
            _BOOKS,
            by.ByMoments(),
            by.kite_by_hand,
        ),
        _rows(
            _GUMBEL, "Chow's frequency factor with the divisor n - 1", _BOOKS, by.GumbelConstants()
        ),
        _rows(
            _GUMBEL,
            "the constants 0.7797 and 0.45 with the divisor n - 1",
            _BOOKS,
            by.GumbelConstants(per_deviation=0.7797, centre=0.45 / 0.7797),
        ),
        _rows(
            _GUMBEL,
            "the constants 0.78 and 0.45 with the divisor n - 1",
            _BOOKS,
            by.GumbelConstants(per_deviation=0.78, centre=0.45 / 0.78),
        ),
        _rows(_GUMBEL, "the finite-sample table with the divisor n - 1", _BOOKS, by.GumbelTable()),
        _rows(_GUMBEL, "the finite-sample table with the divisor n", _BOOKS, by.GumbelTable(0)),
        _rows(_GUMBEL, "least squares on Weibull's positions", _BOOKS, by.GumbelLine("weibull")),
        _rows(
            _GUMBEL, "least squares on Gringorten's positions", _BOOKS, by.GumbelLine("gringorten")
        ),
        _rows(_GUMBEL, "least squares on Hazen's positions", _BOOKS, by.GumbelLine("hazen")),
        _rows(
            _WEIGHTED,
            "weighted moments from the plotting positions (i - 0.35)/n",
            _BOOKS,
            by.WeightedByPositions(None, "hydro3"),
        ),
        _rows(
            _GEV,
            "weighted moments from the plotting positions (i - 0.35)/n",
            "exact roots",
            by.WeightedByPositions(None, "exact"),
        ),
        _rows(
            _WEIGHTED,
            "weighted moments from Hazen's plotting positions",
            _BOOKS,
            by.WeightedByPositions("hazen", "hydro3"),
        ),
        _rows(
            _WEIGHTED,
            "weighted moments from Weibull's plotting positions",
            _BOOKS,
            by.WeightedByPositions("weibull", "hydro3"),
        ),
        _rows(
            _WEIGHTED,
            "weighted moments from Gringorten's plotting positions",
            _BOOKS,
            by.WeightedByPositions("gringorten", "hydro3"),
        ),
        _rows(
            _WEIGHTED,
            "weighted moments from Cunnane's plotting positions",
            _BOOKS,
            by.WeightedByPositions("cunnane", "hydro3"),
        ),
        _orstom("normal", legacy.pnorm),
        _both_ways(_GUMBEL, legacy.pgumb),
        _both_ways("lognormal3", legacy.plogn, xs=0),
        _both_ways("lognormal3", legacy.plogn, xs=-_FAR),
        _orstom("lognormal3", legacy.plognp, xo=0),
        _both_ways("pearson3", legacy.pgama, xs=0),
        _both_ways("pearson3", legacy.pgama, xs=-_FAR),
        _orstom("pearson3", legacy.pgamap, xo=0),
        _both_ways("goodrich", legacy.pexge, xs=0, ss=1, ds=1),
        _both_ways("goodrich", legacy.pexge, xs=-_FAR, ss=1, ds=1),
        _both_ways("frechet", legacy.pexge, xs=0, ss=1, ds=-1),
        _both_ways("frechet", legacy.pexge, xs=-_FAR, ss=1, ds=-1),
        _both_ways("genexp", legacy.pexge, xs=_FAR, ss=-1, ds=1),
        _orstom("goodrich", legacy.pexgep, xo=0, ss=1, ds=1),
        _orstom("frechet", legacy.pexgep, xo=0, ss=1, ds=-1),
        _orstom("beta4", legacy.pbetam),
        _orstom(_GUMBEL, legacy.gumbel_moments),
        _orstom("lognormal3", legacy.galton_moments),
        _orstom("lognormal3", legacy.galton_moments, xo=0),
        _orstom("pearson3", legacy.gamma_moments),
        _orstom("pearson3", legacy.gamma_moments, xo=0),
        _orstom("pearson3", legacy.gamma_moments, xo=0, improved=True),
        _orstom("goodrich", legacy.genexp_moments),
        _orstom("frechet", legacy.genexp_moments, ds=-1),
    )
)

#: The distributions that a study may mean by the name of another.
_ALSO_MEANT = {
    "gev": ("gev_min",),
    "gumbel": ("gumbel_min",),
    "gpd3": ("gpd2",),
    "gpd2": ("gpd3",),
    "exponential2": ("exponential1",),
    "genexp": ("goodrich", "frechet"),
}


def candidates_for(law: Law | None) -> list[Candidate]:
    if law is None:
        return list(CANDIDATES)
    names = (law.name, *_ALSO_MEANT.get(law.name, ()))
    found = [candidate for candidate in CANDIDATES if candidate.law.name in names]
    if not found:
        raise DataError(f"verify knows no method for {law.in_words}")
    return found
