"""The Python that gives the page's numbers. Text from a file or a box enters only through repr."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any

import pyhydro
from pyhydro.analyses.steps import bulletin, change, options, sampling, single, typed
from pyhydro.analyses.steps.sampling import Call
from pyhydro.inference.groups import RatingErrors
from pyhydro.records.record import Record
from pyhydro.web.choices import Choices


def _literal(value: Any) -> str:
    if isinstance(value, RatingErrors):
        spans = (
            f"({value._labels[g].replace(' to ', ', ')}): ph.priors.{p!r}"
            for g, p in value.priors.items()
        )
        return f"ph.RatingErrors.by_years({{{', '.join(spans)}}})"
    if isinstance(value, list | tuple):
        inside = ", ".join(map(_literal, value))
        return f"[{inside}]" if isinstance(value, list) else f"({inside})"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_literal(k)}: {_literal(v)}" for k, v in value.items()) + "}"
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0").replace("inf", "float('inf')")
    return repr(value)


def _arguments(function: Callable[..., Any], given: Mapping[str, Any], *first: str) -> str:
    """Those that differ from their defaults."""
    defaults = inspect.signature(function).parameters
    stated = (
        f"{name}={_literal(value)}"
        for name, value in given.items()
        if name not in defaults or value != defaults[name].default
    )
    return ", ".join([*first, *stated])


def _chained(start: str, calls: list[Call]) -> str:
    for name, given in calls:
        if name == "replace":
            start = f"ph.Record({_arguments(Record, given, start)})"
        else:
            start += f".{name}({_arguments(getattr(Record, name), given)})"
    return start


def _read(choices: Choices, file: str, function: str = "read") -> str:
    given = {
        name: value
        for name, value in vars(choices.options(options.Reading)).items()
        if value is not None
    }
    return f"ph.{function}({_arguments(pyhydro.read, given, repr(file))})"


def _script(*lines: str) -> str:
    return "\n".join(["import pyhydro as ph", "", *lines])


def _summary(function: Callable[..., Any], asked: Any, **more: Any) -> str:
    given = {"return_periods": typed.numbers(asked.return_periods, "return_periods"), **more}
    given["confidence_level"] = asked.confidence_level or 0.9
    return f"print(result.summary({_arguments(function, given)}))"


def fit(choices: Choices, file: str, record: Record, sample: Record) -> str:
    asked = choices.options(options.Fitting)
    calls = sampling.sampling_calls(record, choices.options(options.Sampling))
    calls += sampling.history_calls(choices.options(options.History))
    return _script(
        f"record = {_read(choices, file)}",
        f"sample = {_chained('record', calls)}",
        "result = "
        f"ph.fit({_arguments(pyhydro.fit, single.fit_arguments(asked, sample), 'sample')})",
        _summary(pyhydro.Fit.summary, asked),
    )


def nonstationary(choices: Choices, file: str, record: Record) -> str:
    asked = choices.options(options.Changing)
    calls = sampling.sampling_calls(record, choices.options(options.Sampling))
    lines = [
        f"record = {_read(choices, file)}",
        f"sample = {_chained('record', calls)}",
        "result = "
        f"ph.nonstationary({_arguments(pyhydro.nonstationary, change.arguments(asked), 'sample')})",
        _summary(
            pyhydro.Nonstationary.summary, asked, at=typed.assignments(asked.at, "at", int, "")
        ),
    ]
    if asked.lifetime:
        first, last = typed.years(asked.lifetime, "lifetime")
        years = f"{{'year': range({first}, {last + 1})}}"
        lines.append(
            f"print(result.lifetime_level({asked.risk}, {years}, {asked.confidence_level}))"
        )
    return _script(*lines)


def bulletin17c(choices: Choices, file: str, data: Any) -> str:
    curve = choices.options(options.Curve)
    given = bulletin.arguments(choices.options(options.Bulletin), curve)
    if isinstance(data, Record):
        lines = [
            f"peaks = {_read(choices, file)}"
            + ".annual_maxima(year_start=10)" * data._is_continuous()
        ]
    else:
        lines = ["import pandas as pd", f"peaks = pd.read_csv({file!r}, sep=None, engine='python')"]
    lines.append(f"result = ph.bulletin17c({_arguments(pyhydro.bulletin17c, given, 'peaks')})")
    return _script(*lines, _summary(pyhydro.Bulletin17C.summary, curve))


def regional(choices: Choices, files: Mapping[str, int], records: Mapping[str, Record]) -> str:
    """`files` counts each one's stations."""
    asked = choices.options(options.Pooling)
    taking = choices.options(options.Sampling)
    lines = ["records = {}"]
    names = iter(records)
    for file, count in files.items():
        own = [next(names) for _ in range(count)]
        if count == 1:
            lines.append(f"records[{own[0]!r}] = {_read(choices, file)}")
        elif len(files) == 1:
            lines = [f"records = {_read(choices, file, 'read_many')}"]
        else:
            lines.append(
                f"records.update(zip({own!r}, {_read(choices, file, 'read_many')}.values()))"
            )
    each = {name: sampling.sampling_calls(record, taking) for name, record in records.items()}
    if len({repr(calls) for calls in each.values()}) == 1:
        lines.append(
            "samples = "
            f"{{name: {_chained('r', next(iter(each.values())))} for name, r in records.items()}}"
        )
    else:
        lines += [
            "samples = {}",
            *(f"samples[{n!r}] = {_chained(f'records[{n!r}]', c)}" for n, c in each.items()),
        ]
    given = {"law": asked.law, "n_sim": asked.n_sim, "rng": asked.seed}
    lines.append(f"result = ph.regional({_arguments(pyhydro.regional, given, 'samples')})")
    lines.append(_summary(pyhydro.Region.summary, asked, correlation=asked.correlation))
    if asked.index_flood is not None:
        periods = typed.numbers(asked.return_periods, "return_periods") or [2, 5, 10, 20, 50, 100]
        lines.append(
            f"print(result.return_level({periods}, index_flood={asked.index_flood}).estimate)"
        )
    return _script(*lines)
