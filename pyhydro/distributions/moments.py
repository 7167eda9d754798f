"""Parameters from a mean, a standard deviation and a skew, as printouts and spreadsheets have."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from pyhydro.base.arguments import positive, real
from pyhydro.base.errors import DataError
from pyhydro.distributions.law import Law
from pyhydro.distributions.scaled import ScaledLaw

_MOMENTS = ("mean", "sd", "skew")
#: By the prefix of the names, what turns a logarithm into a natural one.
_TO_NATURAL = {"log_": 1.0, "log10_": math.log(10)}


def _forms(law: Law) -> dict[str, tuple[str, ...]]:
    """By prefix, the moments that can stand for the parameters."""
    if not isinstance(law, ScaledLaw) or len(law.parameters) > len(_MOMENTS):
        return {}
    prefixes = [*_TO_NATURAL] if law.logarithmic else []
    if not (law.logarithmic and "shape" in law.parameters):
        prefixes.append("")
    used = _MOMENTS[: len(law.parameters)]
    return {prefix: tuple(prefix + name for name in used) for prefix in prefixes}


def names_in_words(law: Law) -> str:
    """Every set of names that gives a distribution."""
    return "; or ".join(", ".join(names) for names in (law.parameters, *_forms(law).values()))


@np.errstate(all="ignore")
def as_parameters(law: Law, given: Mapping[str, Any]) -> Mapping[str, Any]:
    """The parameters, if a whole set of moments is given; and otherwise what is given."""
    forms = _forms(law).items()
    prefix = next((prefix for prefix, names in forms if set(names) == set(given)), None)
    if prefix is None or not isinstance(law, ScaledLaw):
        return given
    mean = real(given[f"{prefix}mean"], f"{prefix}mean")
    sd = positive(given.get(f"{prefix}sd", abs(mean)), f"{prefix}sd")
    skew = real(given.get(f"{prefix}skew", 0.0), f"{prefix}skew")
    if prefix:
        mean *= _TO_NATURAL[prefix]
        sd *= _TO_NATURAL[prefix]
    elif law.logarithmic:
        variance = math.log1p((sd / positive(mean, "mean")) ** 2)
        mean = math.log(mean) - variance / 2
        sd = math.sqrt(variance)
    if law.name == "genexp":
        raise DataError(f"two shapes of {law.in_words} share a skew; name the GEV, or the Weibull")
    (params,) = law.match("mom", np.array([[mean], [sd], [skew], [np.nan]]), {})
    if not np.isfinite(params).all():
        raise DataError(f"{law.in_words} cannot have the moments {dict(given)}")
    return dict(zip(law.parameters, params.tolist(), strict=True))
