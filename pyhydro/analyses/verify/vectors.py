"""The parameters and probabilities at which a distribution's functions are compared."""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.distributions.distribution import Distribution
from pyhydro.distributions.law import Law

_TAIL = np.array([1e-6, 1e-5, 1e-4, 1e-3, 0.002, 0.01, 0.02, 0.05, 0.1, 0.2, 0.35])
PROBABILITIES: Array = np.array([*_TAIL, 0.5, *(1 - _TAIL[::-1])])

#: By parameter. The combinations that define no distribution are left out.
_USUAL: dict[str, tuple[float, ...]] = {
    "location": (0.0, 100.0),
    "scale": (1.0, 30.0, -30.0),
    "shape": (-0.45, -0.2, -0.01, 0.0, 0.01, 0.1, 0.3, 0.8, 1.5),
}
_OF_GAMMA = (0.3, 1.0, 2.5, 9.0, 40.0, 400.0)
_OWN: dict[str, dict[str, tuple[float, ...]]] = {
    "lognormal": {"location": (0.0, 5.0), "scale": (0.1, 0.5, 1.5)},
    "pearson3": {"shape": _OF_GAMMA},
    "logpearson3": {"location": (0.0, 5.0), "scale": (0.03, 0.2, -0.2), "shape": _OF_GAMMA},
    "poisson": {"rate": (0.3, 3.0, 40.0)},
    "beta4": {"p": (0.6, 1.0, 2.0, 20.0), "q": (0.8, 3.0)},
    "kappa": {"shape": (-0.3, 0.0, 0.2), "h": (-1.0, 0.0, 0.4, 1.0)},
    "wakeby": {
        "a": (0.5, 16.0),
        "b": (2.0, 8.0),
        "c": (1.5, 4.0),
        "d": (0.05, 0.3),
        "e": (-1.0, 100.0),
    },
}


def distributions_of(law: Law) -> Iterator[Distribution]:
    values = _USUAL | _OWN.get(law.name, {})
    for params in itertools.product(
        *(values.get(name, _USUAL["shape"]) for name in law.parameters)
    ):
        if law.fault(*params) is None:
            yield Distribution(law, params)


def vectors_of(law: Law) -> list[dict[str, Any]]:
    """A row for each set of parameters and each probability."""
    rows = []
    for each in distributions_of(law):
        x = np.asarray(each.ppf(PROBABILITIES))
        columns = {
            "probability": PROBABILITIES,
            "x": x,
            "pdf": each.pdf(x),
            "cdf": each.cdf(x),
            "sf": each.sf(x),
        }
        for values in np.transpose(list(columns.values())).tolist():
            rows.append(each.params | dict(zip(columns, values, strict=True)))
    return rows
