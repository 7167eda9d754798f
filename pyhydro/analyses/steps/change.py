"""From a record, a file of covariates and a face's options to the outcome of a changing law."""

from collections.abc import Iterable
from typing import Any

from pyhydro.analyses import nonstationary as analysis
from pyhydro.analyses.result import Outcome
from pyhydro.analyses.steps import typed
from pyhydro.analyses.steps.options import Changing, Sampling
from pyhydro.analyses.steps.sampling import take
from pyhydro.analyses.steps.single import step
from pyhydro.base.errors import DataError
from pyhydro.base.wording import named
from pyhydro.inference.nonstationary.setting import covariates_at
from pyhydro.reading.opened import Entry
from pyhydro.records.record import Record

_LONGEST_LIFE = 1000


def _names(text: str | None) -> list[str] | None:
    parts = None if text is None else [part.strip() for part in text.split(",")]
    return parts and [part for part in parts if part.lower() not in ("", "none")]


def arguments(asked: Changing) -> dict[str, Any]:
    """For `pyhydro.nonstationary`."""
    return {
        "law": asked.law,
        "location": _names(asked.location),
        "scale": _names(asked.scale),
        "method": asked.method,
        "priors": typed.assignments(asked.prior, "prior", typed.prior, "shape=normal(0,0.2)"),
        "mcmc": typed.sampler(asked.mcmc),
        "rng": asked.seed,
    }


def _columns(entries: Iterable[Entry], wanted: list[str]) -> dict[str, Record]:
    """A column that cannot be read matters only if the model names it."""
    found = {}
    for name, entry in entries:
        if isinstance(entry, Record):
            found[name or str(entry.series.name)] = entry
        elif not name or name in wanted:
            raise entry
    return found


@step
def nonstationary(
    record: Record, covariates: Iterable[Entry], sampling: Sampling, asked: Changing
) -> Outcome:
    given = arguments(asked)
    wanted = [*(given["location"] or ()), *(given["scale"] or ())]
    columns = _columns(covariates, wanted)
    if columns and not columns.keys() & set(wanted):
        raise DataError(
            f"name the covariates to use with {named('location')} or {named('scale')}; the file "
            f"has: {', '.join(columns)}"
        )
    fit = analysis.nonstationary(take(record, sampling), covariates=columns or None, **given)
    fit.warnings += [
        f"{name}: {text}" for name in wanted if name in columns for text in columns[name].warnings
    ]
    at = typed.assignments(asked.at, "at", float, "year=2030")
    life = None
    if asked.lifetime is not None:
        first, last = typed.years(asked.lifetime, "lifetime")
        if not 0 <= last - first < _LONGEST_LIFE:
            raise DataError(
                f"{named('lifetime')} must run forwards, for {_LONGEST_LIFE} years at most"
            )
        life = asked.risk, (at or {}) | {"year": range(first, last + 1)}
    if at is not None and "year" not in at:
        at = {name: values[0] for name, values in covariates_at(fit._setting, None)[0].items()} | at
    periods = typed.numbers(asked.return_periods, "return_periods")
    return fit._presented(periods, at, asked.confidence_level, life)
