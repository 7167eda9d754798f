"""Calls as data, so that the same one is both run and written in a recipe.

Text from a file or a box enters a recipe only through `repr`.
"""

from __future__ import annotations

import dataclasses
import inspect
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from pyhydro.base.wording import argument

if TYPE_CHECKING:
    from pyhydro.records.record import Record

#: The call that states what a record holds. Every other is a method of Record.
RESTATE = "replace"


class Call(NamedTuple):
    name: str
    arguments: dict[str, Any]


def apply(record: Record, calls: Iterable[Call]) -> Any:
    """A Record, or a Censored sample after a history."""
    for call in calls:
        if call.name == RESTATE:
            record = dataclasses.replace(record, **call.arguments)
        else:
            record = getattr(record, call.name)(**call.arguments)
    return record


def literal(value: object) -> str:
    from pyhydro.inference.groups import RatingErrors, pivot_of, spans_of
    from pyhydro.priors import Prior

    if isinstance(value, RatingErrors):
        if (pivot := pivot_of(value)) is not None:
            return f"ph.RatingErrors.above({literal(pivot)}, {literal(value.priors[1])})"
        spans = dict(zip(spans_of(value) or (), value.priors.values(), strict=True))
        return f"ph.RatingErrors.by_years({literal(spans)})"
    if isinstance(value, Prior):
        return f"ph.priors.{value!r}"
    if isinstance(value, list | tuple):
        inside = ", ".join(map(literal, value))
        if isinstance(value, list):
            return f"[{inside}]"
        return f"({inside},)" if len(value) == 1 else f"({inside})"
    if isinstance(value, dict):
        pairs = (f"{literal(key)}: {literal(item)}" for key, item in value.items())
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0").replace("inf", "float('inf')")
    return repr(value)


def written(function: Callable[..., object], given: Mapping[str, object], *first: str) -> str:
    """The arguments of a call, without those that have their defaults."""
    defaults = inspect.signature(function).parameters
    stated = (
        f"{argument(name)}={literal(value)}"
        for name, value in given.items()
        if name not in defaults or value != defaults[name].default
    )
    return ", ".join([*first, *stated])


def chained(start: str, calls: Iterable[Call]) -> str:
    from pyhydro.records.record import Record

    for call in calls:
        if call.name == RESTATE:
            start = f"ph.Record({written(Record, call.arguments, start)})"
        else:
            start += f".{call.name}({written(getattr(Record, call.name), call.arguments)})"
    return start
