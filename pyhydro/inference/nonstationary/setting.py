"""The arguments of `nonstationary` and of its levels, checked."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from pyhydro.base.arguments import Array, floats, real
from pyhydro.base.errors import DataError
from pyhydro.base.messages import figure, listed
from pyhydro.base.native import FAMILY
from pyhydro.base.wording import named, option
from pyhydro.inference.nonstationary.regression import Regression
from pyhydro.inference.sample import Sample
from pyhydro.laws.registry import find_law
from pyhydro.laws.scaled import ScaledLaw
from pyhydro.priors import Prior
from pyhydro.records.covariates import YEAR, Covariates

_LAWS = {"high": ("gev", "gumbel", "glo"), "low": ("gev_min", "gumbel_min")}
_LAWS["peaks"] = ("gpd3", "gpd2", "exponential2", "exponential1")

#: A covariate this share of its range beyond the record is far.
_FAR = 0.5
At = Mapping[str, Any] | None


class Setting(NamedTuple):
    model: Regression
    sample: Sample
    covariates: Covariates


def _names(given: Any, what: str) -> tuple[str, ...]:
    names = (
        tuple(map(str, given))
        if isinstance(given, Iterable) and not isinstance(given, str)
        else (str(given),)
    )
    if len(set(names)) < len(names):
        raise DataError(f"{named(what)} names a covariate twice")
    return names


def _law(
    name: str | None, sample: Sample, threshold: float | None
) -> tuple[ScaledLaw, float | None]:
    if threshold is None and sample.record is not None:
        threshold = sample.record.threshold
    kind = (
        "peaks"
        if sample.extreme == "high" and (sample.events_per_year != 1 or threshold is not None)
        else sample.extreme
    )
    law = find_law(name or _LAWS[kind][0])
    if not isinstance(law, ScaledLaw) or not any(law.name in names for names in _LAWS.values()):
        raise DataError(
            f"{law.name} cannot take covariates; choose gev, gumbel, glo, gpd or gev_min"
        )
    assert law.kernel is not None
    if law.kernel.family == FAMILY.pareto and sample.extreme == "high":
        threshold = (
            law.pinned.get("location") if threshold is None else real(threshold, "threshold")
        )
        if threshold is None or not sample.rate_stated:
            raise DataError(
                f"{law.name} needs peaks with their threshold and rate: take peaks over a "
                f"threshold, or give {named('threshold')} and {named('events_per_year')}"
            )
        if sample.exact.size and sample.exact[0] < threshold:
            raise DataError(f"the value {sample.exact[0]:g} is below the threshold {threshold:g}")
        return law, threshold
    if law.name not in _LAWS[kind] or (kind == "low" and sample.events_per_year != 1):
        what = {"high": "annual maxima", "low": "annual minima", "peaks": "peaks"}[kind]
        raise DataError(
            f"the values are taken as {what}, which {law.name} does not suit; use "
            f"{option('law', _LAWS[kind][0])}"
            + f", or give {option('extreme', 'low')}"
            * law.name.endswith("_min")
        )
    return law, None


def setting(
    data: Any,
    sample: Sample,
    name: str | None,
    table: Any,
    location: Any,
    scale: Any,
    threshold: float | None,
) -> Setting:
    if sample.censored is not None:
        raise DataError("a law with covariates needs exact values, and this sample is censored")
    law, threshold = _law(name, sample, threshold)
    peaks = threshold is not None
    location = (YEAR,) * (not peaks) if location is None else _names(location, "location")
    scale = (YEAR,) * peaks if scale is None else _names(scale, "scale")
    if peaks and location:
        raise DataError(
            f"the location of {law.name} is its fixed threshold; put the covariates in "
            f"{named('scale')}"
        )
    used = list(dict.fromkeys(location + scale))
    found = Covariates(data, sample.record, sample.given, table, used)
    model = Regression(
        law, sample.given[~np.isnan(sample.given)], found.values, location, scale, threshold
    )
    model.refuse_degenerate()
    if table is not None and (idle := [n for n in found.known[1:] if n not in (*used, YEAR)]):
        if set(used) & set(found.known[1:]):
            found.notes.append(f"Covariates that the model does not name: {listed(idle)}.")
        elif used:
            found.warnings.append(
                f"the covariates {listed(idle)} are not used; name them in {named('location')} or "
                f"{named('scale')}"
            )
    return Setting(model, sample, found)


def checked_priors(model: Regression, priors: Any) -> dict[str, Prior]:
    if not isinstance(priors, Mapping) or not all(isinstance(p, Prior) for p in priors.values()):
        raise DataError("priors must be a dict from a parameter's name to one of pyhydro.priors")
    if unknown := [name for name in priors if name not in model.names]:
        raise DataError(
            f"{named('priors')} names {unknown[0]!r}, but can take: {listed(model.names, 20)}"
        )
    if any(prior._kind == "beta" and name != "shape" for name, prior in priors.items()):
        raise DataError("priors.gev_shape() is for the shape only")
    return {name: prior for name, prior in priors.items() if prior._kind != "flat"}


def covariates_at(chosen: Setting, at: At) -> tuple[dict[str, Array], int, bool, list[str]]:
    """The covariates as columns, their length, whether all were numbers, and warnings."""
    used = chosen.model.columns
    known = chosen.covariates
    if at is None:
        last = -1 if known.years is None else int(known.years.argmax())
        at = {name: values[last] for name, values in used.items()}
    if not hasattr(at, "items"):
        raise DataError(f"at must be a dict such as {{'year': 2030}}, not {at!r:.60}")
    given = {str(name): floats(values, f"the covariate {name}") for name, values in at.items()}
    if unknown := [name for name in given if name not in known.known]:
        raise DataError(
            f"{named('at')} names {unknown[0]!r}, but the covariates are: {listed(used)}"
        )
    single = all(values.ndim == 0 for values in given.values())
    for name in used.keys() - given.keys():
        found = (
            known.in_years(name, given[YEAR].ravel()) if YEAR in given and name != YEAR else None
        )
        if found is None:
            raise DataError(f"{named('at')} needs a value for the covariate {name}")
        given[name] = found
    sizes = {values.size for values in given.values()} - {1}
    if (
        len(sizes) > 1
        or 0 in sizes
        or not all(v.ndim < 2 and np.isfinite(v).all() for v in given.values())
    ):
        raise DataError(f"{named('at')} takes finite numbers, or sequences of one length")
    rows = max(sizes, default=1)
    notes = []
    for name, seen in used.items():
        beyond = np.maximum(given[name] - seen.max(), seen.min() - given[name]).ravel()
        if beyond.max() > _FAR * np.ptp(seen):
            notes.append(
                f"{name} {figure(given[name].ravel()[beyond.argmax()], 6)} is far outside the "
                "record's "
                f"{figure(seen.min(), 6)} to {figure(seen.max(), 6)}: this extrapolation "
                "assumes "
                "that the change goes on in a straight line, and the limits do not allow for "
                "that"
            )
    return {name: np.broadcast_to(v, rows) for name, v in given.items()}, rows, single, notes
