"""One prior for every distribution: it is stated for a reference shape, and carried by the
L-skewness.

The reference is the GEV for annual maxima, and its mirror image for minima. For peaks it is the
GPD, whose shape is that of the annual maxima that the peaks give.
"""

from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from pyhydro import priors
from pyhydro.base.arguments import Array
from pyhydro.base.native import FAMILY, posterior
from pyhydro.distributions import gev, numerics, pareto
from pyhydro.distributions.law import Kernel, ShapeTable
from pyhydro.inference.design.points import standard_quantiles
from pyhydro.inference.model import LOCATION, SHAPE, Model, Problem, prior_arrays
from pyhydro.inference.sample import Sample
from pyhydro.priors import Prior

FLOODS = priors.normal(-0.05, 0.2)
#: A low flow is bounded below, like a Weibull law. This spans Weibull shapes from about 1.2 up.
LOW_FLOWS = priors.normal(0.35, 0.25)
#: The reference shapes considered: those of a law with a mean, and a bounded density.
WIDEST = 0.98
_REFERENCES = np.linspace(-WIDEST, WIDEST, 981)
#: Below this shape a law of the usual families has no mean, and so no L-moments.
_HEAVIEST = -0.985


def log_prior(prior: Prior, x: Array) -> Array:
    kinds, values = prior_arrays({0: prior}, 1)
    found: Array = posterior.log_priors(kinds[0], values[:, 0], x)
    return found


@cache
def _table_of(kernel: Kernel) -> ShapeTable:
    lowest, highest = kernel.regular
    return kernel.table or ShapeTable(np.linspace(max(lowest, _HEAVIEST), highest, 200))


@cache
def _at_nodes(family: int, table: ShapeTable) -> Array:
    """A row of standard quantiles for each tabulated shape."""

    def quantiles(q: Array, upper: bool) -> Array:
        return standard_quantiles(family, upper, np.maximum(q, 1e-60), table.shapes[:, None])

    return numerics.quantile_nodes(quantiles)[0]


def _skewness(family: int, table: ShapeTable) -> Array:
    if table.lskewness is not None:
        return table.lskewness(table.shapes)
    return np.asarray(numerics.lmoments_at_nodes(_at_nodes(family, table), 3)[2])


def _interpolate(x: Array, nodes: Array, values: Array) -> Array:
    step = 1 if nodes[0] < nodes[-1] else -1
    return np.interp(x, nodes[::step], values[::step], np.nan, np.nan)


@dataclass(frozen=True)
class Carrier:
    """From the reference shape to the working shape of one distribution."""

    problem: Problem
    kernel: Kernel
    reference: int
    #: 1 if the reference law describes the values, and -1 if their opposites.
    side: int
    #: For a law of logarithms, their deviation: the flows' L-skewness depends on it too.
    log_deviation: float | None

    @property
    def name(self) -> str:
        if self.reference == FAMILY.pareto:
            return "gpd3"
        return "gev" if self.side > 0 else "gev_min"

    @property
    def same(self) -> bool:
        alike = (self.problem.family, self.problem.sense) == (self.reference, self.side)
        return alike and not self.problem.bounded

    @cached_property
    def _table(self) -> tuple[Array, Array]:
        """The reference shapes that the distribution can follow, and its own shapes there."""
        problem = self.problem
        own = _REFERENCES
        if (problem.family, problem.sense) != (self.reference, self.side):
            table = _table_of(self.kernel)
            shapes = table.shapes
            if self.log_deviation is None:
                skewness = problem.sense * _skewness(problem.family, table)
            else:
                finite = shapes * self.log_deviation < 1.9
                logs = self.log_deviation * _at_nodes(problem.family, table)
                flows = np.exp(np.minimum(logs, 690))
                skewness = numerics.lmoments_at_nodes(flows[finite], 3)[2]
                shapes = shapes[finite]
            reference = pareto.SHAPES if self.reference == FAMILY.pareto else gev.SHAPES
            wanted = self.side * _skewness(self.reference, replace(reference, shapes=_REFERENCES))
            own = _interpolate(wanted, skewness, shapes)
        inside = (own >= problem.lowest[SHAPE]) & (own <= problem.highest[SHAPE])
        return _REFERENCES[inside], own[inside]

    @property
    def span(self) -> Array:
        return self._table[0][[0, -1]] if len(self._table[0]) > 1 else np.full(2, np.nan)

    def working(self, references: Array) -> Array:
        return np.interp(references, *self._table)

    def references(self, working: Array) -> Array:
        return _interpolate(working, *self._table[::-1])


def carrier(problem: Problem, sample: Sample, model: Model) -> Carrier:
    over_threshold = problem.family == FAMILY.pareto and problem.held[LOCATION]
    high = sample.extreme == "high"
    peaks = sample.kind == "peaks" or (high and over_threshold)
    deviation = None
    if model.law.logarithmic:
        ends = sample.intervals[(sample.intervals > 0) & np.isfinite(sample.intervals)]
        deviation = float(np.log(sample.exact if len(sample.exact) > 2 else ends).std(ddof=1))
    reference = FAMILY.pareto if peaks else FAMILY.gev
    return Carrier(problem, model.kernel, reference, 1 if high else -1, deviation)
