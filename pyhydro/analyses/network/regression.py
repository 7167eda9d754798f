"""What a network's regression and kriging say: coefficients, residuals and the gauges' weights."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from pyhydro.analyses.network.at_site import LOG_MEDIAN
from pyhydro.analyses.network.model import PARAMETERS, GaugeNetwork
from pyhydro.analyses.network.places import Places
from pyhydro.base.arguments import Array
from pyhydro.report.tables import rows_from


def coefficient_rows(gauges: GaugeNetwork) -> list[dict[str, Any]]:
    """Return each parameter's coefficients, for one unit of a descriptor, with standard errors.

    The intercept is the value at the gauges' mean descriptors.
    """
    terms = ["intercept", *gauges.sites.labels]
    deviations = np.r_[1, gauges.deviations]
    rows = []
    for parameter, kriging in zip(PARAMETERS, gauges.krigings, strict=True):
        standardised, standard_errors = kriging.coefficients()
        columns = {
            "parameter": [parameter] * len(terms),
            "term": terms,
            "coefficient": standardised / deviations,
            "standard_error": standard_errors / deviations,
        }
        rows += rows_from(columns)
    return rows


def median_residuals(gauges: GaugeNetwork) -> Array:
    """Return the logarithm of each gauge's median flood over that of the regression."""
    left_out = gauges.predict(gauges.sites, np.arange(len(gauges.sites)))
    residuals = gauges.estimates.means - left_out.from_descriptors
    return np.asarray(residuals[:, LOG_MEDIAN])


def heaviest_gauges(places: Places, count: int) -> Iterator[list[dict[str, Any]]]:
    """Yield, for each site, the `count` gauges with the largest kriging weights in its median."""
    gauges = places.gauges
    for _, predictions in places.in_blocks():
        for weights, distances in zip(predictions.weights, predictions.distances, strict=True):
            yield [
                {
                    "gauge": gauges.sites.names[gauge],
                    "weight": weights[gauge],
                    "km": distances[gauge],
                    "years": len(gauges.floods[gauge].years),
                }
                for gauge in np.argsort(-weights)[:count]
            ]
