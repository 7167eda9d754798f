"""The χ² test of a fit, with the degrees of freedom of Brunet-Moret's section 2.3.5."""

import math
from collections.abc import Iterator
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
#: A value that occurs so often shows that the sample was rounded coarsely enough to matter.
_HEAPED = 3
#: At a p-value up to this, a reader would take the fit as rejected.
_LEVEL = 0.05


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


def is_by_moments(routine: str) -> bool:
    """Return whether a routine fits by moments or L-moments, and not by maximum likelihood."""
    return routine.endswith("moments") or routine == "pbetam"


def _edges_above(distribution: Distribution, counted_up_to: float, classes: int) -> Array:
    """Return one class for the values that were only counted, and equal ones for the others."""
    exceedances = distribution.sf(counted_up_to) * np.linspace(1, 0, classes)[1:-1]
    return np.append(counted_up_to, distribution.isf(exceedances))


def _between_recorded_values(edges: Array, x: Array) -> Array:
    """Return the edges, with each one beside a much repeated value moved halfway to the next.

    A rounded value stands for all that round to it, so its class must expect them all. No value
    changes its class, and edges that meet become one.
    """
    recorded, counts = np.unique(x, return_counts=True)
    above = np.searchsorted(recorded, edges, side="right")
    is_inside = (above > 0) & (above < recorded.size)
    above = above.clip(1, recorded.size - 1)
    is_heaped = np.maximum(counts[above - 1], counts[above]) >= _HEAPED
    halfway = (recorded[above - 1] + recorded[above]) / 2
    return np.unique(np.where(is_inside & is_heaped, halfway, edges))


def _edges_of(distribution: Distribution, basis: FitBasis, classes: int | Numbers | None) -> Array:
    """Return the values that part the classes, as they were asked for."""
    x = np.array(basis.sample)
    if classes is not None and np.ndim(classes):
        return chi_square.checked_edges(classes, basis.counted_up_to)
    if classes is not None:
        count = whole(classes, "classes", 2, max(x.size, basis.n_estimated + 2))
    elif basis.counted_up_to is None:
        count = chi_square.usual_class_count(x.size, basis.n_estimated)
    else:
        n_measured = int((x > basis.counted_up_to).sum())
        count = 1 + chi_square.usual_class_count(n_measured, basis.n_estimated - 1)
    if basis.counted_up_to is not None:
        return _edges_above(distribution, basis.counted_up_to, count)
    return np.asarray(distribution.ppf(np.linspace(0, 1, count + 1)[1:-1]))


def _other_causes_of_rejection(
    distribution: Distribution, basis: FitBasis, test: ChiSquareTest
) -> Iterator[str]:
    """Yield each reason why the test may reject a distribution that is right for the sample."""
    if is_by_moments(basis.routine):
        yield (
            "with the paper's degrees of freedom, the χ² test rejects a fit by moments too often, "
            "even where its distribution is right"
        )
        return
    # Chernoff and Lehmann (1954): for a likelihood of the values, and not of the classes, the true
    # p-value lies between the paper's and that with no degree taken off for a parameter.
    if (highest := float(fchid(test.statistic, test.classes - 1))) > _LEVEL:
        yield (
            "the paper's degrees of freedom are too few for a fit to the values themselves, so the "
            f"true p-value of the χ² test may be as high as {figure(highest, 2)}"
        )
    if basis.counted_up_to is not None:
        x = np.array(basis.sample)
        (halfway,) = _between_recorded_values(np.array([basis.counted_up_to]), x)
        misplaced = x.size * np.ptp(distribution.cdf([halfway, basis.counted_up_to]))
        if misplaced >= _THIN:
            yield (
                "the values are rounded, and the threshold is not halfway between two of them, "
                "which biases the fit and may be why the χ² test rejects it; give "
                f"xh={figure(halfway)}"
            )


@np.errstate(all="ignore")
def chi_square_test(
    distribution: Distribution, basis: FitBasis, classes: int | Numbers | None
) -> ChiSquareTest:
    """Return the test over so many classes of equal probability, or over those with these edges."""
    x = np.array(basis.sample)
    law = law_of(distribution)
    params = np.array([list(distribution.params.values())])
    edges = _between_recorded_values(_edges_of(distribution, basis, classes), x)
    (statistic,) = chi_square.on_given_classes(law, edges, x[None], params)
    (probabilities,) = chi_square.class_probabilities(law, edges, params)
    possible = probabilities[probabilities > 0]
    freedom = possible.size - 1 - basis.n_estimated
    if freedom < 1:
        lack = (
            f"with {counted(basis.n_estimated, 'estimated parameter')}, χ² needs "
            f"{basis.n_estimated + 2} classes or more that the distribution and the rounded values "
            "can tell apart"
        )
        if classes is not None:
            raise DataError(f"{lack}, and {named('classes')} gives {possible.size}")
        warn(Doubt(Code.THIN_CLASSES, f"{lack}, so there is no p-value"))
        return ChiSquareTest(float(statistic), 0, math.nan, possible.size)
    least_expected = x.size * possible.min()
    if round(least_expected, 2) < _THIN:
        text = (
            f"a class of the χ² test expects only {figure(least_expected, 3)} values, where the "
            f"paper asks for {_THIN}, so its p-value is rough"
        )
        warn(Doubt(Code.THIN_CLASSES, text))
    test = ChiSquareTest(float(statistic), freedom, float(fchid(statistic, freedom)), possible.size)
    if test.pvalue <= _LEVEL:
        for text in _other_causes_of_rejection(distribution, basis, test):
            warn(Doubt(Code.OUTSIDE_ASSUMPTIONS, text))
    return test
