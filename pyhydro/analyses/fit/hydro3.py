"""The rest of HYDRO 3's output, which a summary gives under that convention (Renard, 2016)."""

from typing import Any, NamedTuple

import numpy as np

from pyhydro.checks import screening
from pyhydro.checks.goodness import nominal_ks
from pyhydro.distributions.distribution import Distribution
from pyhydro.inference import intervals
from pyhydro.inference.draws import normal_covariance
from pyhydro.inference.fitting import Inference
from pyhydro.inference.positions import positions_of
from pyhydro.report.tables import rows_from


class Hydro3Output(NamedTuple):
    """HYDRO 3's three tests by name, its draws of the parameters, and each value's frequency.

    A test that the sample does not allow is None, as are the draws of a fit that has none.
    """

    mann_kendall: dict[str, Any] | None
    pettitt: dict[str, Any] | None
    kolmogorov_smirnov: dict[str, Any] | None
    covariance: list[list[float]] | None
    draws: list[list[float]] | None
    observations: list[dict[str, float]]


def _fields(result: object, *names: str) -> dict[str, Any]:
    return {name: getattr(result, name) for name in names}


def _observations(fitted: Inference) -> list[dict[str, float]]:
    positions = positions_of(fitted.sample)
    distribution = Distribution(*intervals.whole_law(fitted))
    return rows_from(
        {
            "value": positions.values,
            "frequency": positions.probability,
            "return_period": positions.return_period,
            "pdf": distribution.pdf(positions.values),
            "cdf": distribution.cdf(positions.values),
        }
    )


def hydro3_output(fitted: Inference, calibrated_ks: float | None) -> Hydro3Output:
    """Return what HYDRO 3 gives beside the levels, with the calibrated p-value beside its own."""
    sample = fitted.sample
    trend = change = of_fit = covariance = draws = None
    if screening.stationarity(sample):
        gauged = screening.Gauged.of(sample)
        trend = _fields(gauged.trend(), "statistic", "pvalue", "s", "variance")
        change = _fields(gauged.change(), "statistic", "pvalue", "position", "year")
    if not sample.weights.size:
        statistic, pvalue = nominal_ks(fitted)
        of_fit = {"statistic": statistic, "pvalue": pvalue, "pvalue_calibrated": calibrated_ks}
    if fitted.draws is not None and len(fitted.draws) > 1:
        covariance = np.atleast_2d(np.cov(fitted.draws, rowvar=False)).tolist()
        draws = fitted.draws.tolist()
    if fitted.uncertainty == "normal":
        covariance = normal_covariance(fitted.model, fitted.params, sample).tolist()
    return Hydro3Output(trend, change, of_fit, covariance, draws, _observations(fitted))
