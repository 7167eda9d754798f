"""The χ² test of a fit, with the degrees of freedom of Brunet-Moret's section 2.3.5."""

import math
from typing import NamedTuple

import numpy as np

from pyhydro.base.arguments import Array, Numbers, whole
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, figure, warn
from pyhydro.base.wording import named
from pyhydro.distributions import chi_square
from pyhydro.distributions.distribution import Distribution, law_of
from pyhydro.legacy._orstom.functions import fchid

#: The paper's least number of values that a class should expect.
_THIN = 5


class ChiSquareTest(NamedTuple):
    """The χ² `statistic` of a fit over so many `classes`, and FCHID's `pvalue`.

    The `degrees_of_freedom` are the classes, less one, less the parameters that were estimated.
    """

    statistic: float
    degrees_of_freedom: int
    pvalue: float
    classes: int


class FitBasis(NamedTuple):
    """What a fit was made from."""

    routine: str
    sample: tuple[float, ...]
    n_estimated: int
    #: For a truncated fit: the values up to this one were only counted.
    counted_up_to: float | None = None


def _edges_above(distribution: Distribution, counted_up_to: float, classes: int) -> Array:
    """Return one class for the values that were only counted, and equal ones for the others."""
    exceedances = distribution.sf(counted_up_to) * np.linspace(1, 0, classes)[1:-1]
    return np.append(counted_up_to, distribution.isf(exceedances))


@np.errstate(all="ignore")
def chi_square_test(
    distribution: Distribution, basis: FitBasis, classes: int | Numbers | None
) -> ChiSquareTest:
    """Return the test over so many classes of equal probability, or over those with these edges."""
    x = np.array([basis.sample])
    law = law_of(distribution)
    params = np.array([list(distribution.params.values())])
    fewest = basis.n_estimated + 2
    edges = None
    if classes is None:
        count = chi_square.usual_class_count(x.size, basis.n_estimated)
        if basis.counted_up_to is not None:
            n_measured = int((x > basis.counted_up_to).sum())
            count = 1 + chi_square.usual_class_count(n_measured, basis.n_estimated - 1)
    elif np.ndim(classes):
        edges = chi_square.checked_edges(classes, basis.counted_up_to)
    else:
        count = whole(classes, "classes", 2, max(x.size, fewest))
    if edges is None and basis.counted_up_to is not None:
        edges = _edges_above(distribution, basis.counted_up_to, count)
    if edges is None:
        (statistic,) = chi_square.on_equal_classes(np.asarray(distribution.cdf(x)), count)
        least_expected = x.size / count
    else:
        (statistic,) = chi_square.on_given_classes(law, edges, x, params)
        (probabilities,) = chi_square.class_probabilities(law, edges, params)
        possible = probabilities[probabilities > 0]
        count = possible.size
        least_expected = x.size * possible.min()
    if count < fewest:
        raise DataError(
            f"with {counted(basis.n_estimated, 'estimated parameter')}, χ² needs {fewest} classes "
            f"or more that the distribution can reach, and {named('classes')} gives {count}"
        )
    if least_expected < _THIN and not math.isclose(least_expected, _THIN):
        text = (
            f"a class of the χ² test expects only {figure(least_expected, 3)} values, where the "
            f"paper asks for {_THIN}, so its p-value is rough"
        )
        warn(Doubt(Code.THIN_CLASSES, text))
    freedom = count - 1 - basis.n_estimated
    statistic = max(float(statistic), 0.0)
    return ChiSquareTest(statistic, freedom, float(fchid(statistic, freedom)), count)
