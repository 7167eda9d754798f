"""A sample's moments and L-moments, in each form that a study may have printed."""

import math

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.distributions.samples import Batch

#: By its key, the name of each statistic in a table.
TITLES = {
    "n": "Number of values",
    "mean": "Mean",
    "sd": "Standard deviation (n)",
    "sd_unbiased": "Standard deviation (n - 1)",
    "skew": "Skew (biased)",
    "skew_unbiased": "Skew (corrected)",
    "l2": "L-scale, l2",
    "t3": "L-skewness, t3",
    "t4": "L-kurtosis, t4",
}


@np.errstate(all="ignore")
def statistics_of(values: Array) -> dict[str, float]:
    """NaN where the values are too few, or all equal."""
    batch = Batch.of(values[None])
    n = np.float64(len(values))
    mean, deviation, skew, _ = (float(column[0]) for column in batch.moments())
    _, l2, t3, t4 = batch.lmoments[:, 0].tolist()
    return {
        "n": len(values),
        "mean": mean,
        "sd": deviation,
        "sd_unbiased": float(deviation * np.sqrt(n / (n - 1))),
        "skew": skew if n > 2 else math.nan,
        "skew_unbiased": float(skew * np.sqrt(n * (n - 1)) / (n - 2)) if n > 2 else math.nan,
        "l2": l2,
        "t3": t3,
        "t4": t4,
    }


def statistics_by_scale(values: Array, logarithmic: bool) -> dict[str, dict[str, float]]:
    """Of the "values"; and of their logarithms, "log" and "log10", if those are asked for."""
    found = {"values": statistics_of(values)}
    if logarithmic:
        found |= {"log": statistics_of(np.log(values)), "log10": statistics_of(np.log10(values))}
    return found
