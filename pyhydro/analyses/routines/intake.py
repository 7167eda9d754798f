"""From the words of a command to the arguments of a legacy routine."""

import inspect
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from pyhydro import legacy
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, listed
from pyhydro.distributions.distribution import Distribution, distribution
from pyhydro.distributions.registry import find_law
from pyhydro.framework import sampling
from pyhydro.framework.calls import apply
from pyhydro.framework.files import OnDisk
from pyhydro.framework.options.option import Chosen
from pyhydro.framework.options.sampling import SamplingOptions
from pyhydro.inference.sample import Sample, prepare
from pyhydro.records.door import SeriesLike, as_record, to_record
from pyhydro.records.events import with_its_own_rate
from pyhydro.records.record import Record, description_of
from pyhydro.records.time import Timeline

if TYPE_CHECKING:
    import pandas as pd

Routine = Callable[..., Any]

#: The routines that another command runs.
_ELSEWHERE = {
    "crosscheck": "pyhydro crosscheck",
    "reproduce": "pyhydro reproduce",
    "plot_hzk": "pyhydro itco DECK --report FILE",
    "plot_megreditchian": "pyhydro homogk FILE --report FILE",
    "plot_itco": "pyhydro itco DECK --report FILE",
}
_WORDS = {"true": True, "false": False, "none": None}
_NAMED = re.compile(r"(?P<name>[A-Za-z]\w*)=(?P<text>.*)|--(?P<switch>[A-Za-z][\w-]*)")
#: The arguments that follow from a daily record.
_OF_DAILY_RECORD = ("flags", "first_year")
#: The arguments that may be files. The others may be lists.
_FROM_FILES = ("x", "rain", "moments", "p", "f", "u", "z", "t")


def routines() -> dict[str, Routine]:
    names = (name for name in legacy.__all__ if name.islower() and name not in _ELSEWHERE)
    return {name: getattr(legacy, name) for name in names}


def find_routine(name: str) -> Routine:
    key = name.lower().replace("-", "_")
    if key in _ELSEWHERE:
        raise DataError(f"{key} has a command of its own: {_ELSEWHERE[key]}")
    if key not in routines():
        raise DataError(f"there is no routine {name!r:.60}; 'pyhydro legacy' lists them")
    return routines()[key]


def usage_of(routine: Routine) -> str:
    parameters = inspect.signature(routine).parameters.values()
    words = (p.name.upper() if p.default is p.empty else f"[{p.name}=]" for p in parameters)
    return " ".join([routine.__name__, *words])


def _number(text: str) -> int | float:
    """Fortran writes 1.5D3 for 1500."""
    if re.fullmatch(r"[+-]?\d+", text.strip()):
        return int(text)
    return float(text.lower().replace("d", "e"))


def _distribution(text: str, name: str) -> Distribution:
    family, _, inside = text.removesuffix(")").partition("(")
    law = find_law(family)
    try:
        params = dict(zip(law.parameters, map(_number, inside.split(",")), strict=True))
    except ValueError:
        form = f"{law.name}({','.join(law.parameters)})"
        raise DataError(f"{name} takes the form {form}, not {text!r:.60}") from None
    return distribution(law, **params)


def _value(text: str, name: str) -> object:
    if name == "distribution":
        return _distribution(text, name)
    if name in ("function", "slope"):
        return getattr(_distribution(text, name), "cdf" if name == "function" else "pdf")
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    try:
        numbers = [_number(part) for part in text.split(",")]
    except ValueError:
        return Path(text) if name in _FROM_FILES else text
    return numbers if len(numbers) > 1 else numbers[0]


def _by_name(routine: Routine, words: Sequence[str]) -> dict[str, str]:
    """A word without a name is for the next argument that has no value."""
    parameters = inspect.signature(routine).parameters
    given: dict[str, str] = {}
    bare = []
    for word in words:
        if match := _NAMED.fullmatch(word):
            name = (match["name"] or match["switch"]).lower().replace("-", "_")
            if name not in parameters or name in given:
                fault = "twice" if name in given else "but has no such argument"
                raise DataError(f"{name} is given {fault}; the form is {usage_of(routine)}")
            given[name] = match["text"] if match["name"] else "true"
        else:
            bare.append(word)
    if "rain" in parameters:
        # They follow from the file.
        given.setdefault("flags", "none")
    free = [n for n, p in parameters.items() if n not in given and p.kind is not p.KEYWORD_ONLY]
    given |= zip(free, bare, strict=False)
    lacking = [name for name, p in parameters.items() if p.default is p.empty and name not in given]
    if lacking or len(bare) > len(free):
        fault = f"{lacking[0].upper()} is missing" if lacking else "there are too many arguments"
        raise DataError(f"{fault}; the form is {usage_of(routine)}")
    return {name: given[name] for name in parameters if name in given}


def files_in(routine: Routine, words: Sequence[str]) -> list[Path]:
    """Return the files that the words of a command name."""
    values = (_value(text, name) for name, text in _by_name(routine, words).items())
    return [value for value in values if isinstance(value, Path)]


def _rain_by_year(record: Record) -> dict[str, object]:
    """A row of 366 days for each year. A year with a gap is used as it is."""
    index = cast("pd.DatetimeIndex", record.series.index)
    if not description_of(record).subannual or not 0.99 < Timeline(index).step < 1.01:
        raise DataError(
            "rain must be a file of daily values, with no option that takes extremes from them; "
            "for a season, give a file of its days alone"
        )
    years = np.arange(index.year[0], index.year[-1] + 1)
    table = np.full((len(years), 366), np.nan)
    table[index.year - years[0], index.day_of_year - 1] = record.series.to_numpy()
    complete = np.isfinite(table).sum(axis=1) >= 365
    return {"rain": table, "flags": complete.astype(int), "first_year": int(years[0])}


@dataclass
class Invocation:
    """A routine and its arguments; and the sample, where the routine fits one."""

    routine: Routine
    texts: dict[str, str]
    arguments: dict[str, Any]
    sample: Sample | None = None
    notes: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, routine: Routine, words: Sequence[str], chosen: Chosen) -> "Invocation":
        texts = _by_name(routine, words)
        call = cls(routine, texts, {name: _value(text, name) for name, text in texts.items()})
        for name, value in list(call.arguments.items()):
            if isinstance(value, Path):
                call._take(name, OnDisk([value], chosen).record(), chosen)
        if call.fits and call.sample is None and "x" in call.arguments:
            call._take("x", Record(call.arguments["x"]), chosen)
        return call

    @classmethod
    def on_data(
        cls,
        routine: Routine,
        data: SeriesLike,
        options: Mapping[str, Any],
        extreme: str | None,
        events_per_year: float | None,
    ) -> "Invocation":
        """Return the call of a fit on data in memory, which are taken as they are."""
        call = cls(routine, {name: str(value) for name, value in options.items()}, dict(options))
        if not call.fits:
            raise DataError(
                f"{routine.__name__} fits no distribution; call pyhydro.legacy.{routine.__name__}"
            )
        first, *others = inspect.signature(routine).parameters.values()
        names = [each.name for each in others if each.name not in _OF_DAILY_RECORD]
        needed = [each.name for each in others if each.default is each.empty and each.name in names]
        if not set(needed) <= set(options) <= set(names):
            raise DataError(
                f"{routine.__name__} takes {listed(names) or 'no other argument'}"
                f"{f', and needs {listed(needed)}' if needed else ''}; it was given "
                f"{listed(options) or 'none'}"
            )
        record = as_record(data)
        if first.name == "rain" and record is None:
            raise DataError(
                f"give {routine.__name__} one station's daily values with their dates, as a Record "
                f"or a Series; for a table of years by days, call pyhydro.legacy.{routine.__name__}"
            )
        has_own_rate = call.is_truncated and events_per_year is None
        events = with_its_own_rate(record) if record and has_own_rate else data
        sample = prepare(events, extreme, events_per_year)
        if sample.censored is not None:
            raise DataError(
                "the legacy routines take exact values, and no censored ones or history"
            )
        call._use(first.name, to_record(data))
        call.sample = sample
        return call

    @property
    def is_truncated(self) -> bool:
        """Whether the routine is made for every day's rain, dry days included."""
        return "xh" in self.arguments or bool(self.arguments.get("truncated"))

    @property
    def fits(self) -> bool:
        return self.routine.__annotations__["return"] is legacy.OrstomFit or (
            self.routine is legacy.gev_lmoments
        )

    def _take(self, name: str, record: Record, chosen: Chosen) -> None:
        """A fit takes the extremes of a series, unless it is truncated and so made for them all."""
        asked = chosen.of(SamplingOptions)
        if asked.events_per_year is None and (self.is_truncated or not self.fits):
            record = apply(record, sampling.span_calls(asked))
            if replace(asked, since=None, until=None) != SamplingOptions():
                record = sampling.take(record, asked)
        else:
            record = sampling.take(record, asked)
        if self.fits:
            self.sample = prepare(with_its_own_rate(record))
        self._use(name, record)

    def _use(self, name: str, record: Record) -> None:
        """Give the record's values to the argument of this name."""
        self.notes += record.notes
        if name == "rain":
            own = {key: value for key, value in self.arguments.items() if key != "rain" and value}
            self.arguments |= _rain_by_year(record) | own
            return
        self.arguments[name] = record.series.dropna().to_numpy()
        if missing := int(record.series.isna().sum()):
            self.notes.append(f"{counted(missing, 'missing value')} left out.")
