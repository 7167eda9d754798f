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
#: Where rounding lifts this share of the measured values over a threshold, levels move by about 2%.
_MISPLACED = 0.01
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
    """Return the edges, moved out of the span that rounds to any much repeated value.

    A rounded value stands for all that round to it, so its class must expect them all. No value
    changes its class, and edges that meet become one.
    """
    recorded, counts = np.unique(x, return_counts=True)
    above = np.searchsorted(recorded, edges, side="right")
    is_inside = (above > 0) & (above < recorded.size)
    above = above.clip(1, recorded.size - 1)
    gaps = np.pad(np.diff(recorded), 1)
    # A wide gap is no step of the rounding, as where all under a threshold was recorded as zero.
    beside = np.maximum(gaps[above - 1], gaps[above + 1])
    step = np.where(gaps[above] > 2 * beside, beside, gaps[above])
    end_of_lower = recorded[above - 1] + step / 2
    start_of_upper = recorded[above] - step / 2
    moved = np.clip(edges, end_of_lower, start_of_upper)
    is_heaped = np.maximum(counts[above - 1], counts[above]) >= _HEAPED
    return np.unique(np.where(is_inside & is_heaped, moved, edges))


@np.errstate(all="ignore")
def rounded_threshold(distribution: Distribution, basis: FitBasis) -> str | bool:
    """Return the words of a doubt if rounding at the threshold biases a fit, or else False."""
    if basis.counted_up_to is None:
        return False
    (halfway,) = _between_recorded_values(np.array([basis.counted_up_to]), np.array(basis.sample))
    measured, truly_measured = np.asarray(distribution.sf([basis.counted_up_to, halfway]))
    is_biased = bool(abs(truly_measured - measured) > _MISPLACED * measured)
    return is_biased and (
        "the values are rounded, and the threshold is not halfway between two of them, which "
        f"biases the levels; for a new study, give xh={figure(halfway)}"
    )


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


def _test_on(
    edges: Array, distribution: Distribution, basis: FitBasis
) -> tuple[ChiSquareTest, float]:
    """Return the test, with no p-value if it has no freedom, and its least expected count."""
    x = np.array([basis.sample])
    law = law_of(distribution)
    params = np.array([list(distribution.params.values())])
    (statistic,) = chi_square.on_given_classes(law, edges, x, params)
    (probabilities,) = chi_square.class_probabilities(law, edges, params)
    possible = probabilities[probabilities > 0]
    freedom = max(possible.size - 1 - basis.n_estimated, 0)
    pvalue = float(fchid(statistic, freedom)) if freedom else math.nan
    return ChiSquareTest(float(statistic), freedom, pvalue, possible.size), x.size * possible.min()


def _doubts_of_verdict(
    test: ChiSquareTest, as_rounded: ChiSquareTest, routine: str
) -> Iterator[str]:
    """Yield each reason why the test's verdict at the 5% level may be wrong."""
    is_rejected = test.pvalue <= _LEVEL
    if as_rounded.degrees_of_freedom and is_rejected != (as_rounded.pvalue <= _LEVEL):
        yield (
            "the values are rounded, which these classes ignore, as the paper's do; with their "
            f"edges between the rounded values, the p-value of χ² is {figure(as_rounded.pvalue, 2)}"
        )
    elif is_rejected and is_by_moments(routine):
        yield (
            "with the paper's degrees of freedom, the χ² test rejects a fit by moments too often, "
            "even where its distribution is right"
        )
    # Chernoff and Lehmann (1954): for a likelihood of the values, and not of the classes, the true
    # p-value lies between the paper's and that with no degree taken off for a parameter.
    elif is_rejected and (highest := float(fchid(test.statistic, test.classes - 1))) > _LEVEL:
        yield (
            "the paper's degrees of freedom are too few for a fit to the values themselves, so the "
            f"true p-value of the χ² test may be as high as {figure(highest, 2)}"
        )


@np.errstate(all="ignore")
def chi_square_test(
    distribution: Distribution, basis: FitBasis, classes: int | Numbers | None
) -> ChiSquareTest:
    """Return the test over so many classes of equal probability, or over those with these edges.

    Only the default classes allow for rounding, so an old study's classes give that study's χ².
    """
    edges = _edges_of(distribution, basis, classes)
    moved = _between_recorded_values(edges, np.array(basis.sample))
    as_rounded, least_expected = _test_on(moved, distribution, basis)
    test = as_rounded
    if classes is not None:
        test, least_expected = _test_on(edges, distribution, basis)
    if not test.degrees_of_freedom:
        lack = (
            f"with {counted(basis.n_estimated, 'estimated parameter')}, χ² needs "
            f"{basis.n_estimated + 2} classes or more that the distribution can reach"
        )
        if classes is not None:
            raise DataError(f"{lack}, and {named('classes')} gives {test.classes}")
        warn(Doubt(Code.THIN_CLASSES, f"{lack}; the values are too coarse, so there is no p-value"))
        return test
    if round(least_expected, 2) < _THIN:
        text = (
            f"a class of the χ² test expects only {figure(least_expected, 3)} values, where the "
            f"paper asks for {_THIN}, so its p-value is rough"
        )
        warn(Doubt(Code.THIN_CLASSES, text))
    for text in _doubts_of_verdict(test, as_rounded, basis.routine):
        warn(Doubt(Code.OUTSIDE_ASSUMPTIONS, text))
    return test
