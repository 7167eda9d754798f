"""Measures a user's density, distribution function or quantile function against ours."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyhydro.analyses.verify import notations
from pyhydro.analyses.verify.notations import Arrangement
from pyhydro.analyses.verify.vectors import PROBABILITIES, distributions_of
from pyhydro.base.arguments import Array, choice, positive
from pyhydro.base.errors import DataError
from pyhydro.base.tabular import Tabular, frame
from pyhydro.distributions.distribution import Distribution, distribution
from pyhydro.distributions.law import Law
from pyhydro.distributions.registry import find_law

if TYPE_CHECKING:
    import pandas as pd

_KINDS = {"pdf": "pdf", "cdf": "cdf", "sf": "sf", "ppf": "ppf", "isf": "isf", "quantile": "ppf"}
_OTHER_TAIL = {"cdf": "sf", "sf": "cdf", "ppf": "isf", "isf": "ppf"}
_ROUNDING = 8 * np.finfo(float).eps


class Point(NamedTuple):
    params: dict[str, float]
    probability: float
    argument: float
    ours: float
    theirs: float
    error: float
    #: The exception that their function raised there.
    failure: str | None

    def row(self) -> dict[str, Any]:
        own = self._asdict()
        return own.pop("params") | own  # type: ignore[no-any-return]


@dataclass(frozen=True, repr=False, eq=False)
class FunctionCheck(Tabular):
    """How far a function lies from ours.

    Attributes
    ----------
    worst_error : float
        Relative: to the quantile, or to the spread where that is larger; to the density; or to the
        smaller tail's probability. It is infinite where the function failed.
    where : dict
        The parameters, and the probability of non-exceedance and the argument, at that error.
    agrees : bool
        The worst error is within the tolerance.
    explanation : str
        It names another notation or tail under which the function would agree, if there is one.
    """

    worst_error: float
    where: dict[str, float]
    agrees: bool
    explanation: str
    _points: list[Point]

    def to_frame(self) -> pd.DataFrame:
        """Every point, with our value, theirs and the error."""
        return frame([point.row() for point in self._points])

    def __repr__(self) -> str:
        return self.explanation


class _Signature(NamedTuple):
    """How a function takes its parameters: by these names, or in order if there are none."""

    names: tuple[str, ...] | None
    keywords: frozenset[str] = frozenset()

    @classmethod
    def of(cls, function: Callable[..., Any], law: Law) -> _Signature:
        try:
            _, *others = inspect.signature(function).parameters.values()
        except (TypeError, ValueError):
            return cls(None)
        kinds = {parameter.kind for parameter in others}
        if kinds == {inspect.Parameter.VAR_KEYWORD}:
            return cls(law.parameters, frozenset(law.parameters))
        named = [p for p in others if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
        used = [
            p
            for place, p in enumerate(named)
            if place < len(law.parameters) or p.default is p.empty
        ]
        keywords = frozenset(p.name for p in used if p.kind is p.KEYWORD_ONLY)
        return cls(tuple(p.name for p in used) or None, keywords)

    def call(self, function: Callable[..., Any], argument: float, values: Sequence[float]) -> float:
        if not self.keywords or self.names is None:
            return float(function(argument, *values))
        given = dict(zip(self.names, values, strict=True))
        in_order = [value for name, value in given.items() if name not in self.keywords]
        return float(function(argument, *in_order, **{name: given[name] for name in self.keywords}))


def _readings(law: Law, signature: _Signature) -> list[Arrangement]:
    """Those that its names allow come first, and of those the ones that keep its order."""
    names = signature.names
    count = len(law.parameters) if names is None else len(names)
    by_name = [] if names is None else list(notations.readings(law, names, count))
    whole = [
        reading
        for reading in by_name
        if len(reading.notation.slots) == count >= len(law.parameters)
    ]
    counts = [count] if names else sorted({count, 3}, key=lambda each: each != count)
    in_order = [
        r
        for each in counts
        for r in notations.readings(law, None, each)
        if each >= len(law.parameters)
    ]
    if not whole + in_order:
        raise DataError(
            f"the function must take one value and then {', '.join(law.parameters)}; it takes "
            f"{count} after the value"
        )
    return whole + in_order


def _errors(known: Distribution, kind: str, arguments: Array, ours: Array, theirs: Array) -> Array:
    """What the rounding of the argument or of the answer explains is no error."""
    function = getattr(known, kind)
    if kind in ("ppf", "isf"):
        spread = float(known.ppf(0.75) - known.ppf(0.25)) or 1.0
        sizes = np.maximum(np.abs(ours), spread)
        nudge = np.minimum(_ROUNDING, np.minimum(arguments, 1 - arguments))
    else:
        sizes = ours if kind == "pdf" else np.minimum(known.cdf(arguments), known.sf(arguments))
        nudge = _ROUNDING * (np.abs(arguments) + max(map(abs, known.params.values())))
    moved = np.abs(function([arguments - nudge, arguments + nudge]) - ours).max(axis=0)
    noise = 0.0 if known.law == "poisson" else np.nan_to_num(moved, nan=np.inf)
    floor = _ROUNDING * (1.0 if kind in ("cdf", "sf") else np.abs(ours))
    excess = np.maximum(np.abs(theirs - ours) - noise - floor, 0)
    return np.where(np.isnan(theirs), np.inf, np.where(excess > 0, excess / sizes, 0.0))


@dataclass
class _Comparison:
    function: Callable[..., Any]
    law: Law
    signature: _Signature
    cases: list[Distribution]

    def _theirs(self, argument: float, values: Sequence[float]) -> tuple[float, str | None]:
        try:
            return self.signature.call(self.function, argument, values), None
        except Exception as error:
            return math.nan, f"{type(error).__name__}: {error}"

    def points(self, kind: str, reading: Arrangement) -> Iterator[Point]:
        for known in self.cases:
            (values,) = reading.values(self.law, np.array([list(known.params.values())])).tolist()
            if not np.isfinite(values).all():
                continue
            arguments = {"ppf": PROBABILITIES, "isf": PROBABILITIES[::-1]}.get(
                kind, np.asarray(known.ppf(PROBABILITIES))
            )
            ours = getattr(known, kind)(arguments)
            theirs, failures = zip(
                *(self._theirs(x, values) for x in arguments.tolist()), strict=True
            )
            errors = _errors(known, kind, arguments, ours, np.array(theirs))
            columns = (
                PROBABILITIES.tolist(),
                arguments.tolist(),
                ours.tolist(),
                theirs,
                errors.tolist(),
                failures,
            )
            yield from (Point(known.params, *row) for row in zip(*columns, strict=True))

    def other_way(self, kind: str, readings: Sequence[Arrangement], tolerance: float) -> str | None:
        """A notation or a tail under which it agrees wherever it gives a number."""
        ways = [(kind, reading) for reading in readings[1:]]
        if kind in _OTHER_TAIL:
            ways += [(_OTHER_TAIL[kind], reading) for reading in readings]
        for other, reading in ways:
            answered = (p.error for p in self.points(other, reading) if not math.isnan(p.theirs))
            first = next(answered, math.inf)
            if first <= tolerance and all(error <= tolerance for error in answered):
                titles = ", ".join(slot.title for slot in reading.slots)
                return (
                    f"Wherever it gives a number, it agrees as the {other} with the parameters "
                    f"{titles} in this notation: {reading.notation.title}."
                )
        return None


def _in_words(worst: Point, points: Sequence[Point], tolerance: float) -> Iterator[str]:
    params = ", ".join(f"{name}={value:g}" for name, value in worst.params.items())
    where = f"at {params} and a probability of non-exceedance of {worst.probability:.7g}"
    failed = sum(math.isnan(point.theirs) for point in points)
    if not failed:
        verdict = "agrees with" if worst.error <= tolerance else "differs from"
        yield (
            f"The function {verdict} ours. Of {len(points):,} points, its worst error is "
            f"{worst.error:.2g}, {where}: it gives {worst.theirs:.9g} for our {worst.ours:.9g}."
        )
        return
    yield (
        f"The function fails at {failed:,} of {len(points):,} points, first {where} "
        f"({worst.failure or 'it gives NaN'})."
    )
    if others := [point.error for point in points if not math.isnan(point.theirs)]:
        yield f"Elsewhere its worst error is {max(others):.2g}."


@np.errstate(all="ignore")
def verify_function(
    function: Callable[..., Any],
    law: str | Law,
    kind: str = "ppf",
    *,
    params: Sequence[Mapping[str, float]] | None = None,
    tolerance: float = 1e-6,
) -> FunctionCheck:
    """Measures your function against ours, over parameters and out to tails of one in a million.

    Parameters
    ----------
    function : callable
        It is called with one number, and then the parameters. They are pyhydro's, in its order,
        unless the function's own names say otherwise, as mean, sd and skew do.
    law : str
        The distribution.
    kind : {"ppf", "isf", "cdf", "sf", "pdf"}
        What the function is, by SciPy's names. "ppf" is the quantile function.
    params : list of dict
        The parameters to try, as `distribution` takes them, in place of the usual range.
    tolerance : float
        The relative error that still agrees.

    Examples
    --------
    >>> def quantile(p, location, scale):
    ...     return location - scale * math.log(-math.log(p))
    >>> verify_function(quantile, "gumbel", "ppf").agrees
    True
    """
    found = find_law(law)
    kind = _KINDS[choice(kind, "kind of function", _KINDS)]
    tolerance = positive(tolerance, "tolerance")
    if not callable(function):
        raise DataError(f"verify_function takes a function, not {function!r:.60}")
    sets = [params] if isinstance(params, Mapping) else params
    cases = (
        list(distributions_of(found))
        if sets is None
        else [distribution(found, **each) for each in sets]
    )
    signature = _Signature.of(function, found)
    readings = _readings(found, signature)
    comparison = _Comparison(function, found, signature, cases)
    if not (points := list(comparison.points(kind, readings[0]))):
        raise DataError("there are no parameters to try, or none that have the function's moments")
    worst = max(points, key=lambda point: (point.error, math.isnan(point.theirs)))
    words = list(_in_words(worst, points, tolerance))
    failed_only = all(point.error <= tolerance or math.isnan(point.theirs) for point in points)
    answered = any(not math.isnan(point.theirs) for point in points)
    if not (failed_only and answered) and (
        other := comparison.other_way(kind, readings, tolerance)
    ):
        words.append(other)
    where = worst.params | {"probability": worst.probability, "argument": worst.argument}
    return FunctionCheck(worst.error, where, worst.error <= tolerance, " ".join(words), points)
