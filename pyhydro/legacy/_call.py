"""Calls a Fortran routine over arrays, and turns its status into an error or a warning."""

import time
from typing import Any

import numpy as np

from pyhydro.base.arguments import Array, Numbers, Reals, floats
from pyhydro.base.blocks import interruptible
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.messages import warn
from pyhydro.base.status import CAUTIONS, ERRORS

_WHOLE = frozenset({"n", "k", "c", "nu", "nu1", "nu2", "digits", "first", "last"})
# Blocks double while a call stays this short, so that Ctrl-C is heard between calls.
_SECONDS = 0.05
_FIRST_BLOCK = 16
_QUICK_VALUES = 256
#: One value of these may take from a tenth of a second to several.
_SLOW = frozenset({"david_cdf", "gnedenko_two_sided_cdf", "megreditchian_cdf"})


def report(routine: str, status: int, arguments: str) -> None:
    if status > 0:
        error, message = ERRORS[status]
        raise error(f"{routine}({arguments}): {message}")
    if status < 0:
        text = f"{routine}({arguments}): {CAUTIONS[status]}"
        warn(Doubt(Code.LEGACY_ACCURACY, text))


def require_whole(routine: str, name: str, values: Array) -> None:
    wrong = ~((values == np.floor(values)) & (np.abs(values) < 2**31 - 1))
    if wrong.any():
        raise DataError(
            f"{routine}: {name} must be a whole number of at most nine digits, "
            f"not {values[wrong][0]:g}"
        )


def require_present(routine: str, name: str, values: Numbers) -> Array:
    """Return the values as an array, and refuse any that is missing."""
    array = floats(values, name)
    if np.isnan(array).any():
        raise DataError(f"{routine}: {name} is missing (NaN)")
    return array


def broadcast(routine: str, arguments: dict[str, Array]) -> list[Array]:
    """Return the arguments in one shape, and refuse those that have none in common."""
    try:
        return list(np.broadcast_arrays(*arguments.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arguments.items())
        raise DataError(f"{routine}: the shapes do not broadcast: {shapes}") from None


def name_of(binding: Any) -> str:
    return str(binding.__name__).split()[-1]


def evaluate(
    binding: Any, output: int = 0, /, listed: bool | None = None, **arguments: Numbers
) -> Reals:
    """Broadcasts the arguments, and gives one output: 1 for the upper tail, where there are two.

    `listed` is for the routines that can depart from their original.
    """
    routine = name_of(binding)
    switches = {} if listed is None else {"listed": bool(listed)}
    arrays = [floats(value, name) for name, value in arguments.items()]
    for name, values in zip(arguments, arrays, strict=True):
        if name in _WHOLE:
            require_whole(routine, name, values)
    arrays = broadcast(routine, dict(zip(arguments, arrays, strict=True)))
    columns = [array.reshape(-1) for array in arrays]
    result = np.empty(arrays[0].size)
    status = np.empty(result.size, dtype=np.int32)
    done = 0
    size = 1 if routine in _SLOW else _FIRST_BLOCK
    # A long block of quick values may be followed by one of slow values.
    call = interruptible(binding, routine in _SLOW or result.size > _QUICK_VALUES)
    while done < result.size:
        part = slice(done, done + size)
        began = time.perf_counter()
        given = {name: column[part] for name, column in zip(arguments, columns, strict=True)}
        *outputs, status[part] = call(**given, **switches)
        result[part] = outputs[int(output)]
        done = part.stop
        quick = time.perf_counter() - began < _SECONDS
        size = min(2 * size, 2**14) if quick else max(size // 2, 1)
    if status.any():
        at = int(np.argmax(status > 0 if status.max() > 0 else status < 0))
        shown = ", ".join(
            f"{name}={c[at]:.10g}" for name, c in zip(arguments, columns, strict=True)
        )
        report(routine, int(status[at]), shown)
    return result.reshape(arrays[0].shape) if arrays[0].ndim else float(result[0])
