"""Calls a Fortran routine over arrays, and turns its status into an error or a warning."""

import time
from typing import Any

import numpy as np

from pyhydro.base import native as _native
from pyhydro.base import status as _status
from pyhydro.base.arguments import Array, floats, plain
from pyhydro.base.errors import DataError
from pyhydro.base.messages import warn

_WHOLE = frozenset({"n", "k", "c", "nu", "nu1", "nu2", "digits", "first", "last"})
# Blocks double while a call stays this short, so that Ctrl-C is heard between calls.
_SECONDS = 0.05


def report(routine: str, status: int, arguments: str) -> None:
    if status > 0:
        error, message = _status.ERRORS[status]
        raise error(f"{routine}({arguments}): {message}")
    if status < 0:
        warn(f"{routine}({arguments}): {_status.CAUTIONS[status]}")


def require_whole(routine: str, name: str, values: Array) -> None:
    wrong = ~((values == np.floor(values)) & (np.abs(values) < 2**31 - 1))
    if wrong.any():
        raise DataError(
            f"{routine}: {name} must be a whole number of at most nine digits, "
            f"not {values[wrong][0]:g}"
        )


def evaluate(routine: str, upper: bool = False, /, **arguments: Any) -> Any:
    """Broadcasts the arguments, which come in the routine's order."""
    arrays = [floats(value, name) for name, value in arguments.items()]
    for name, values in zip(arguments, arrays, strict=True):
        if name in _WHOLE:
            require_whole(routine, name, values)
    try:
        arrays = list(np.broadcast_arrays(*arrays))
    except ValueError:
        shapes = ", ".join(f"{name} {a.shape}" for name, a in zip(arguments, arrays, strict=True))
        raise DataError(f"{routine}: the shapes do not broadcast: {shapes}") from None
    columns = [array.reshape(-1) for array in arrays]
    result = np.empty(arrays[0].size)
    status = np.empty(result.size, dtype=np.int32)
    done, size = 0, 16
    while done < result.size:
        part, began = slice(done, done + size), time.perf_counter()
        table = np.zeros((5, len(result[part])))
        table[: len(columns)] = [column[part] for column in columns]
        *tails, status[part] = _native.legacy.evaluate(routine, table.T)
        result[part] = tails[bool(upper)]
        done, quick = part.stop, time.perf_counter() - began < _SECONDS
        size = min(2 * size, 2**14) if quick else max(size // 2, 1)
    if status.any():
        at = int(np.argmax(status > 0 if status.max() > 0 else status < 0))
        given = ", ".join(
            f"{name}={c[at]:.10g}" for name, c in zip(arguments, columns, strict=True)
        )
        report(routine, int(status[at]), given)
    return plain(result.reshape(arrays[0].shape))
