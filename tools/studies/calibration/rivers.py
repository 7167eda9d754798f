"""Simulated rivers for which the design level's model is true, since they come from its prior."""

import math

import numpy as np

import pyhydro as ph

MEAN = 100.0


def gev_with(lcv: float, shape: float, mean: float = MEAN) -> ph.Distribution:
    """Return the GEV that has this L-CV, shape and mean."""
    gamma = math.gamma(1 + shape)
    scale = lcv * mean * shape / ((1 - 2**-shape) * gamma)
    location = mean - scale * (1 - gamma) / shape
    return ph.distribution("gev", location=location, scale=scale, shape=shape)


def shape_from_prior(rng: np.random.Generator, lcv: float) -> float:
    """Return a shape from the default prior at a river's true L-CV."""
    return float(np.clip(rng.normal(-0.05 - 0.65 * max(lcv - 0.2, 0), 0.15), -0.9, 0.9))


def river_from_prior(rng: np.random.Generator, lcv: float, mean: float = MEAN) -> ph.Distribution:
    """Return the GEV of a river that has this L-CV, and a shape from the default prior."""
    return gev_with(lcv, shape_from_prior(rng, lcv), mean)
