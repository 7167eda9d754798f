"""The arguments of `nonstationary` and of its levels, checked."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pyhydro.analyses.nonstationary.covariates import BY_POSITION, Covariates
from pyhydro.analyses.nonstationary.model import Regression, Spells
from pyhydro.base.arguments import Array, Numbers, floats, whole
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.errors import DataError
from pyhydro.base.messages import figure, listed
from pyhydro.base.prior import kind_of
from pyhydro.base.wording import analysis_named, either, named, one_of, option
from pyhydro.distributions.registry import find_law
from pyhydro.distributions.scaled import ScaledLaw
from pyhydro.inference.sample import Sample
from pyhydro.priors import Prior
from pyhydro.records.counts import counts_of
from pyhydro.records.description import KIND_NAMES, USUAL_LAWS, Kind
from pyhydro.records.provenance import GAUGED
from pyhydro.records.time import YEAR

#: The distributions that can follow covariates, for each kind of sample.
_LAWS: dict[Kind, tuple[str, ...]] = {
    "maxima": ("gev", "gumbel", "glo"),
    "minima": ("gev_min", "gumbel_min"),
    "peaks": ("gpd3", "gpd2", "exponential2", "exponential1"),
}
#: A covariate this share of its range beyond the record is far.
_FAR = 0.5
_ROUNDS = 50
_LONGEST_LIFE = 1000
At = Mapping[str, Numbers] | None


class Setting(NamedTuple):
    model: Regression
    sample: Sample
    covariates: Covariates


def _names(given: object, what: str) -> tuple[str, ...]:
    names = (
        tuple(map(str, given))
        if isinstance(given, Iterable) and not isinstance(given, str)
        else (str(given),)
    )
    if len(set(names)) < len(names):
        raise DataError(f"{named(what)} names a covariate twice")
    return names


def _law(name: str | None, sample: Sample) -> tuple[ScaledLaw, float | None]:
    """With its threshold, if it is a distribution of peaks."""
    kind = sample.kind
    law = find_law(name or USUAL_LAWS[kind])
    if not isinstance(law, ScaledLaw) or not any(law.name in names for names in _LAWS.values()):
        others = one_of("law", _LAWS[kind])
        raise DataError(
            f"{law.in_words} cannot take covariates; choose {others} as the {named('law')}"
        )
    if law.name in _LAWS["peaks"] and sample.extreme == "high":
        threshold = sample.description.threshold
        threshold = law.pinned.get("location") if threshold is None else threshold
        if threshold is None or sample.description.rate is None:
            raise DataError(
                f"{law.in_words} needs peaks with their threshold and rate: take peaks over a "
                f"threshold, or give {named('threshold')} and {named('events_per_year')}"
            )
        if sample.exact.size and sample.exact[0] < threshold:
            raise DataError(f"the value {sample.exact[0]:g} is below the threshold {threshold:g}")
        return law, threshold
    if kind == "minima" and sample.events_per_year != 1:
        raise DataError(
            f"these minima come at {sample.events_per_year:.3g} a year, and a distribution with "
            "covariates takes only the lowest of each year; take those, and leave out "
            f"{named('events_per_year')}. For a constant distribution, use {analysis_named('fit')}"
        )
    if law.name not in _LAWS[kind]:
        may_be_minima = law.for_minima and kind == "maxima"
        other_tail = f", or give {option('extreme', 'low')}" if may_be_minima else ""
        raise DataError(
            f"the values are taken as {KIND_NAMES[kind]}, which {law.in_words} does not suit; use "
            f"{option('law', USUAL_LAWS[kind])}{other_tail}"
        )
    return law, None


def spells_of(sample: Sample, covariates: Covariates, names: Iterable[str]) -> Spells:
    assert sample.gauged is not None
    daily = covariates.by_date and bool(set(names) - {YEAR})
    counts = counts_of(sample.gauged, sample.description, daily)
    columns = {name: covariates.during(counts, name) for name in names}
    return Spells(counts, columns, sample.events_per_year, counts.years())


def _with_its_seasons(model: Regression) -> Regression:
    """A month that was gauged only while the rate was high would seem a stormy one. So the months'
    shares and the rate's coefficients are fitted in turn, which ends at their joint maximum."""
    for _ in range(_ROUNDS):
        if (spells := model.spells) is None:
            break
        years = spells.counts.years(model.rates(model.maximum.theta, model.spell_design))
        if np.allclose(years, spells.years, rtol=1e-6, atol=0):
            break
        model = replace(model, spells=spells._replace(years=years))
    return model


def setting(
    sample: Sample,
    name: str | None,
    table: object,
    location: Iterable[str] | None,
    scale: Iterable[str] | None,
    rate: Iterable[str] | None,
) -> Setting:
    sample.require(GAUGED, "a non-stationary analysis")
    if sample.censored is not None:
        raise DataError(
            "a distribution with covariates needs exact values, and this sample is censored"
        )
    law, threshold = _law(name, sample)
    peaks = threshold is not None
    if location is None:
        location = () if peaks else (YEAR,)
    if scale is None:
        scale = (YEAR,) if peaks else ()
    location = _names(location, "location")
    scale = _names(scale, "scale")
    if peaks and location:
        raise DataError(
            f"the location of {law.in_words} is its fixed threshold; put the covariates in "
            f"{named('scale')}"
        )
    rate = _names(() if rate is None else rate, "rate")
    if rate and sample.kind == "minima":
        raise DataError(
            f"annual minima come once a year, so they have no rate to model; leave out "
            f"{named('rate')}, and put its covariates in {named('location')} or {named('scale')}"
        )
    if rate and not (peaks and sample.description.dated):
        raise DataError(
            f"{named('rate')} needs peaks over a threshold that have their dates or years; take "
            f"them from the daily record with {either('peaks_over_threshold', option('per_year'))}"
        )
    used = list(dict.fromkeys(location + scale + rate))
    own = sample.gauged.index if sample.gauged is not None and sample.description.dated else None
    found = Covariates(
        table,
        used,
        sample.given,
        own,
        sample.order,
        replace(sample.description, threshold=threshold),
    )
    model = Regression(
        law, sample.given[~np.isnan(sample.given)], found.values, location, scale, threshold
    )
    if rate:
        model = replace(model, rate=rate, spells=spells_of(sample, found, rate))
    model.refuse_degenerate()
    model = _with_its_seasons(model)
    if model.spells and model.spells.counts.assumed:
        found.notes.append("The gauge is taken to have watched from the first peak to the last.")
    if found.matched == BY_POSITION and sample.gauged is not None:
        found.warnings += found.doubts_of_position(sample.gauged.index)
    if idle := [name for name in found.known[1:] if name not in (*used, YEAR, found.key_column)]:
        if not used or set(used) & set(found.known[1:]):
            found.notes.append(f"Covariates that the model does not name: {listed(idle)}.")
        else:
            text = (
                f"the covariates {listed(idle)} are not used; name them in {named('location')} or "
                f"{named('scale')}"
            )
            found.warnings.append(Doubt(Code.UNUSED_COVARIATES, text, Remedy("location")))
    return Setting(model, sample, found)


def checked_priors(model: Regression, priors: object) -> dict[str, Prior]:
    if not isinstance(priors, Mapping) or not all(isinstance(p, Prior) for p in priors.values()):
        raise DataError("priors must be a dict from a parameter's name to one of pyhydro.priors")
    if unknown := [name for name in priors if name not in model.names]:
        raise DataError(
            f"{named('priors')} names {unknown[0]!r}, but can take: {listed(model.names, 20)}"
        )
    if any(kind_of(prior) == "beta" and name != "shape" for name, prior in priors.items()):
        raise DataError("priors.gev_shape() is for the shape only")
    return {name: prior for name, prior in priors.items() if kind_of(prior) != "flat"}


class Scenario(NamedTuple):
    """The covariates at which levels are wanted, as columns of one length."""

    columns: dict[str, Array]
    rows: int
    #: Each was given as one number.
    single: bool
    doubts: list[Doubt]


def latest(chosen: Setting) -> dict[str, float]:
    years = chosen.covariates.years
    last = -1 if years is None else int(years.argmax())
    return {name: values[last] for name, values in chosen.model.columns.items()}


def covariates_at(chosen: Setting, at: At) -> Scenario:
    used = chosen.model.columns
    known = chosen.covariates
    if at is None:
        at = latest(chosen)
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
            text = (
                f"{name} {figure(given[name].ravel()[beyond.argmax()], 6)} is far outside the "
                f"record's {figure(seen.min(), 6)} to {figure(seen.max(), 6)}: this extrapolation "
                "assumes that the change goes on in a straight line, and the confidence limits do "
                "not allow for that"
            )
            notes.append(Doubt(Code.FAR_COVARIATE, text))
    columns = {name: np.broadcast_to(values, rows) for name, values in given.items()}
    return Scenario(columns, rows, single, notes)


def idle_covariates(chosen: Setting, at: At) -> list[str]:
    """Return a note of the covariates in `at` that change no level."""
    used = chosen.model.columns
    given = [str(name) for name in at or {}]
    # A year also looks up those covariates that are not given.
    looks_up = bool(used.keys() - set(given))
    idle = [name for name in given if name not in used and not (name == YEAR and looks_up)]
    if not idle:
        return []
    return [f"The model does not follow {listed(idle)}, which changes nothing in {named('at')}."]


def years_of_life(at: At) -> At:
    """A pair of years is a span, as everywhere. A year may come again, to hold its climate."""
    if at is None or not hasattr(at, "items") or YEAR not in at:
        return at
    years = floats(at[YEAR], "the years of a lifetime")
    if years.ndim != 1 or not np.isfinite(years).all():
        return at
    steps = np.diff(np.sort(years))
    if len(years) == 2 and steps[0] > 1:
        first, last = (whole(year, "a year of a lifetime", -9999, 9999) for year in years)
        return {**at, YEAR: span_of_life(first, last)}
    if not (np.isclose(steps, 0) | np.isclose(steps, 1)).all():
        raise DataError(
            "a lifetime takes one value for each of its years, so the years must be consecutive; "
            "give them all, or only the first and the last"
        )
    return at


def span_of_life(first: int, last: int) -> range:
    if not 0 <= last - first < _LONGEST_LIFE:
        raise DataError(f"{named('lifetime')} must run forwards, for {_LONGEST_LIFE} years at most")
    return range(first, last + 1)


def held_for_life(chosen: Setting, at: At, years: range) -> dict[str, Numbers]:
    """The covariates in `at` that the table has no scenario for."""
    return {
        name: value
        for name, value in (at or {}).items()
        if name != YEAR and chosen.covariates.in_years(name, np.array(years)) is None
    }
