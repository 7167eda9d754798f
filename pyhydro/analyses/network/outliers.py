"""The gauges whose floods contradict the network, and the descriptors that want a logarithm.

Gauges in another unit inflate the variances that would judge them, so that several hide each other.
A regression by least trimmed squares (Rousseeuw, 1984) is not moved by them. Its outliers are only
suspects, since the kriging may explain them, and are judged by a network that is fitted without
them.
"""

import numpy as np

from pyhydro.analyses.network.at_site import LOG_MEDIAN, LOG_RATIO
from pyhydro.analyses.network.model import GaugeNetwork
from pyhydro.analyses.network.places import Places
from pyhydro.base.arguments import Array

#: This is n times the variance of a Gumbel sample's median, in squared scales.
_MEDIAN_VARIANCE = 1 / np.log(2) ** 2
#: The trimmed regression starts from so many random subsets, and improves each so many times.
_STARTS = 30
_STEPS = 4
#: The median of the size of a standard normal value.
_MEDIAN_SIZE = 0.6745
#: A suspect lies so many robust standard deviations from that regression, and by such a factor.
_SUSPECT_DEVIATIONS = 3
_SUSPECT_FACTOR = 3
#: Suspects rule the network's variances if they hold this share of the squared residuals.
_RULING_SHARE = 1 / 3
#: A logarithm fits better if it gains this much in twice the log-likelihood. Where the descriptor
#: itself is the right one, that happens in under 1% of networks.
_CLEAR_GAIN = 6


def standardised_residuals(places: Places) -> Array:
    """Return by how many standard errors each site's median flood exceeds what others predict."""
    residuals = np.full(len(places.sites), np.nan)
    priors = places.priors()
    for row, floods in enumerate(places.floods):
        if floods is None or (median := np.median(floods.values)) <= 0:
            continue
        means = priors.means[row]
        squared_ratio = np.exp(2 * means[LOG_RATIO])
        sampling_variance = _MEDIAN_VARIANCE * squared_ratio / len(floods.values)
        variance = priors.variances[row, LOG_MEDIAN] + sampling_variance
        residuals[row] = (np.log(median) - means[LOG_MEDIAN]) / np.sqrt(variance)
    return residuals


def _trimmed_residuals(design: Array, values: Array) -> Array:
    """Return the residuals from the regression that best fits a little over half of the values."""
    count, terms = design.shape
    kept = (count + terms + 1) // 2
    rng = np.random.default_rng(0)
    candidates = []
    for _ in range(_STARTS):
        rows = rng.choice(count, terms + 1, replace=False)
        for _ in range(_STEPS):
            residuals = values - design @ np.linalg.lstsq(design[rows], values[rows])[0]
            rows = np.argsort(np.abs(residuals))[:kept]
        candidates.append((residuals[rows] @ residuals[rows], residuals))
    return np.asarray(min(candidates, key=lambda candidate: candidate[0])[1])


def scores_of_suspects(gauges: GaugeNetwork) -> Array:
    """Return by how many standard errors each suspect misses the network of the other gauges.

    It is zero for those others, and for all where the suspects do not rule the variances.
    """
    log_medians = gauges.estimates.means[:, LOG_MEDIAN]
    residuals = _trimmed_residuals(gauges.design_matrix(gauges.sites), log_medians)
    deviation = np.median(np.abs(residuals)) / _MEDIAN_SIZE
    marked = np.abs(residuals) > max(_SUSPECT_DEVIATIONS * deviation, np.log(_SUSPECT_FACTOR))
    scores = np.zeros(len(marked))
    if np.sum(residuals[marked] ** 2) <= _RULING_SHARE * np.sum(residuals**2):
        return scores
    predicted = gauges.log_medians_without(marked)
    variances = predicted.variances + gauges.estimates.variances[marked, LOG_MEDIAN]
    scores[marked] = (log_medians[marked] - predicted.means) / np.sqrt(variances)
    return scores


def _deviance(descriptors: Array, values: Array) -> float:
    """Return minus twice the log-likelihood of a linear regression, but for a constant."""
    standardised = (descriptors - descriptors.mean(axis=0)) / descriptors.std(axis=0)
    design = np.column_stack([np.ones(len(values)), standardised])
    residuals = values - design @ np.linalg.lstsq(design, values)[0]
    return float((len(values) - design.shape[1]) * np.log(residuals @ residuals))


def better_as_logarithms(gauges: GaugeNetwork) -> list[int]:
    """Return the columns of the descriptors whose logarithms explain the median floods better.

    The one that gains most is taken first, and each other is judged beside it.
    """
    sites = gauges.sites
    log_medians = gauges.estimates.means[:, LOG_MEDIAN]
    descriptors = sites.descriptors
    is_positive = descriptors.min(axis=0) > 0
    untried = [j for j, name in enumerate(sites.columns) if name not in sites.logged]
    untried = [column for column in untried if is_positive[column]]
    better = []
    while untried:
        trials = {column: descriptors.copy() for column in untried}
        for column, trial in trials.items():
            trial[:, column] = np.log(trial[:, column])
        deviances = {column: _deviance(trial, log_medians) for column, trial in trials.items()}
        best = min(deviances, key=deviances.__getitem__)
        if not _deviance(descriptors, log_medians) - deviances[best] > _CLEAR_GAIN:
            break
        descriptors = trials[best]
        untried.remove(best)
        better.append(best)
    return better
