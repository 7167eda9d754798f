"""The inversion of a user's function by chords and tangents: Brunet-Moret, 11.4."""

from collections.abc import Callable
from typing import NamedTuple

from pyhydro.base.arguments import choice, positive, real
from pyhydro.base.errors import DataError, FitError

Function = Callable[[float], float]

_METHODS = ("two chords", "chord", "tangent and chord", "tangent")
_MOST_STEPS = 10_000


class _Point(NamedTuple):
    u: float
    #: The function's value there, less the one to invert.
    excess: float


def _root_of_line(point: _Point, slope: float) -> float:
    if not slope:
        raise FitError(f"invert: the function is flat at {point.u:g}; start nearer the solution")
    return point.u - point.excess / slope


def _root_of_chord(first: _Point, second: _Point) -> float:
    run = second.u - first.u
    return _root_of_line(first, (second.excess - first.excess) / run if run else 0.0)


def invert(
    function: Function,
    fx: float,
    ui: float,
    uj: float | None = None,
    uk: float | None = None,
    *,
    method: str = "two chords",
    slope: Function | None = None,
    tolerance: float = 1e-6,
) -> float:
    """Where a distribution function reaches fx, by chords (11.4.1) or tangents (11.4.2).

    The starting points and the solution must lie on one side of the mode.

    Parameters
    ----------
    function, slope : callable
        The distribution function and, for a tangent, its density.
    fx : float
        The probability to invert.
    ui : float
        A point between the mode and the solution.
    uj : float
        A point past the solution, for a chord.
    uk : float
        A point between the mode and ui, for two chords.
    method : {"two chords", "chord", "tangent and chord", "tangent"}
    tolerance : float
        The error in probability at which the search stops.

    Examples
    --------
    >>> from pyhydro.legacy import fnorm
    >>> round(invert(lambda u: fnorm(u, 1, 0), 0.975, 1, 3, 0.5), 3)
    1.96
    """
    method = choice(method, "method", _METHODS)
    if not callable(function) or not (slope is None or callable(slope)):
        raise DataError("invert: function and slope must be functions, such as a cdf and its pdf")
    goal = real(fx, "fx")
    tolerance = positive(tolerance, "tolerance")

    def at(u: float | None, name: str = "a point of the search") -> _Point:
        if u is None:
            raise DataError(f"invert: the method {method!r} needs {name}")
        u = real(u, name)
        return _Point(u, real(function(u), f"the function at {u:g}") - goal)

    near = at(ui, "ui")
    far = near if method == "tangent" else at(uj, "uj")
    behind = at(uk, "uk") if method == "two chords" else near
    if method != "tangent" and near.excess * far.excess > 0:
        raise DataError("invert: the solution must lie between ui and uj")
    if "tangent" in method and slope is None:
        raise DataError(f"invert: the method {method!r} needs slope")
    for _ in range(_MOST_STEPS):
        best = min(near, far, key=lambda point: abs(point.excess))
        if abs(best.excess) < tolerance:
            return best.u
        if method != "tangent":
            far = at(_root_of_chord(near, far))
        if method == "two chords":
            nearer = at(_root_of_chord(behind, near))
            behind = near
            near = nearer
        elif slope is not None and "tangent" in method:
            near = at(_root_of_line(near, real(slope(near.u), f"the slope at {near.u:g}")))
    raise FitError(f"invert: no convergence in {_MOST_STEPS:,} steps; start nearer the solution")
