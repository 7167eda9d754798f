"""One prior for the shape of every distribution, stated for a reference distribution.

The reference is the GEV for annual maxima, and its mirror image for minima. For peaks it is the
GPD, whose shape is that of the annual maxima that the peaks give. A reference shape r stands for
the shape k of the fitted distribution that has the same L-skewness:

    tau3(k) = tau3_reference(r).

For a distribution of logarithms, tau3(k) is that of the flows themselves.
"""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.base.native import FAMILY, posterior
from pyhydro.distributions import gev, numerics, pareto
from pyhydro.distributions.law import Kernel, ShapeTable
from pyhydro.inference.design.points import standard_quantiles
from pyhydro.inference.model import LOCATION, SHAPE, Model, Problem, prior_arrays
from pyhydro.inference.sample import Sample
from pyhydro.priors import Prior

#: The reference shapes considered: those of a law with a mean, and a bounded density.
WIDEST = 0.98
_REFERENCES = np.linspace(-WIDEST, WIDEST, 981)
#: Below this shape a law of the usual families has no mean, and so no L-moments.
_HEAVIEST = -0.985
#: The length of the table of shapes for a distribution that brings none.
_TABULATED_SHAPES = 200
_LEAST_PROBABILITY = 1e-60
#: Log-Pearson III has a mean only while its skew times its deviation is below 2.
_LARGEST_SKEW_TIMES_DEVIATION = 1.9
#: The exponential of this is still far from overflow.
_LARGEST_LOGARITHM = 690


def log_prior(prior: Prior, values: Array) -> Array:
    """Return a prior's log-density at each value, up to a constant."""
    kinds, parameters = prior_arrays({0: prior}, 1)
    log_densities: Array = posterior.log_priors(kinds[0], parameters[:, 0], values)
    return log_densities


@cache
def _shape_table(kernel: Kernel) -> ShapeTable:
    """Return a distribution's own table of shapes, or else an even one over its regular range."""
    lowest, highest = kernel.regular
    shapes = np.linspace(max(lowest, _HEAVIEST), highest, _TABULATED_SHAPES)
    return kernel.table or ShapeTable(shapes)


@cache
def _tabulated_quantiles(family: int, table: ShapeTable) -> Array:
    """Return a row for each tabulated shape, of the standard quantiles that L-moments need."""

    def quantiles(probabilities: Array, upper: bool) -> Array:
        probabilities = np.maximum(probabilities, _LEAST_PROBABILITY)
        return standard_quantiles(family, upper, probabilities, table.shapes[:, None])

    rows, _ = numerics.quantile_nodes(quantiles)
    return rows


def _quantile_lskewness(quantiles: Array) -> Array:
    """Return the L-skewness of each row of tabulated quantiles."""
    _, _, lskewness = numerics.lmoments_at_nodes(quantiles, 3)
    return np.asarray(lskewness)


def _lskewness(family: int, table: ShapeTable) -> Array:
    """Return the L-skewness at each tabulated shape, by the table's formula if it has one."""
    if table.lskewness is not None:
        return table.lskewness(table.shapes)
    return _quantile_lskewness(_tabulated_quantiles(family, table))


def _interpolate(x: Array, nodes: Array, values: Array) -> Array:
    """Return the values at x, between nodes that rise or fall. Beyond the nodes they are NaN."""
    step = 1 if nodes[0] < nodes[-1] else -1
    return np.interp(x, nodes[::step], values[::step], np.nan, np.nan)


class _MatchedShapes(NamedTuple):
    """The reference shapes that a distribution can follow, and its working shape at each."""

    references: Array
    working: Array


@dataclass(frozen=True)
class ShapeMapping:
    """The map between the reference shape and the working shape of one distribution."""

    problem: Problem
    kernel: Kernel
    reference_family: int
    #: 1 if the reference law describes the values, and -1 if their opposites.
    reference_sense: int
    #: For a law of logarithms, their deviation: the flows' L-skewness depends on it too.
    log_deviation: float | None

    @property
    def reference_name(self) -> str:
        """The name of the reference distribution."""
        if self.reference_family == FAMILY.pareto:
            return "gpd3"
        return "gev" if self.reference_sense > 0 else "gev_min"

    @property
    def _has_reference_family(self) -> bool:
        """Whether the working shape is the reference shape itself."""
        problem = self.problem
        return problem.family == self.reference_family and problem.sense == self.reference_sense

    @property
    def is_identity(self) -> bool:
        """Whether the distribution's published shape is the reference shape itself."""
        return self._has_reference_family and not self.problem.bounded

    def _match_lskewness(self) -> Array:
        """Return the working shape with the L-skewness of each reference shape, or else NaN."""
        family = self.problem.family
        table = _shape_table(self.kernel)
        shapes = table.shapes
        if self.log_deviation is None:
            lskewness = self.problem.sense * _lskewness(family, table)
        else:
            has_mean = shapes * self.log_deviation < _LARGEST_SKEW_TIMES_DEVIATION
            logs = self.log_deviation * _tabulated_quantiles(family, table)
            flows = np.exp(np.minimum(logs, _LARGEST_LOGARITHM))
            lskewness = _quantile_lskewness(flows[has_mean])
            shapes = shapes[has_mean]
        reference_table = pareto.SHAPES if self.reference_family == FAMILY.pareto else gev.SHAPES
        reference_table = replace(reference_table, shapes=_REFERENCES)
        targets = self.reference_sense * _lskewness(self.reference_family, reference_table)
        return _interpolate(targets, lskewness, shapes)

    @cached_property
    def _matched(self) -> _MatchedShapes:
        """The pairs of shapes that lie within the distribution's limits."""
        working = _REFERENCES if self._has_reference_family else self._match_lskewness()
        inside = (working >= self.problem.lowest[SHAPE]) & (working <= self.problem.highest[SHAPE])
        return _MatchedShapes(_REFERENCES[inside], working[inside])

    @property
    def span(self) -> Array:
        """The lowest and highest reference shapes that the distribution can follow, or NaN."""
        references = self._matched.references
        return references[[0, -1]] if len(references) > 1 else np.full(2, np.nan)

    def to_working(self, references: Array) -> Array:
        """Return the working shape for each reference shape. Beyond the span it is the nearest."""
        return np.interp(references, self._matched.references, self._matched.working)

    def to_reference(self, working: Array) -> Array:
        """Return the reference shape for each working shape, or NaN where there is none."""
        return _interpolate(working, self._matched.working, self._matched.references)


def shape_mapping(problem: Problem, sample: Sample, model: Model) -> ShapeMapping:
    """Return the map from the reference shape for this kind of sample to the model's shape."""
    over_threshold = problem.family == FAMILY.pareto and problem.held[LOCATION]
    high = sample.extreme == "high"
    peaks = sample.kind == "peaks" or (high and over_threshold)
    log_deviation = None
    if model.law.logarithmic:
        ends = sample.intervals[(sample.intervals > 0) & np.isfinite(sample.intervals)]
        values = sample.exact if len(sample.exact) > 2 else ends
        log_deviation = float(np.log(values).std(ddof=1))
    reference_family = FAMILY.pareto if peaks else FAMILY.gev
    return ShapeMapping(problem, model.kernel, reference_family, 1 if high else -1, log_deviation)
