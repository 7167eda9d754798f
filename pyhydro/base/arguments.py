"""Checks and conversions of what callers pass in."""

import math
import numbers
import os
from collections.abc import Collection, Iterator
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pyhydro.base.errors import DataError
from pyhydro.base.wording import either, named

Array = NDArray[np.float64]
Integers = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]
Times = NDArray[np.datetime64]
#: One number or several, going in and coming out.
Numbers = ArrayLike
Reals = float | Array
Seed = int | np.random.Generator | np.random.SeedSequence | None
_Value = TypeVar("_Value")


def _is_path(value: object) -> bool:
    """Return whether a value is a path, or is text that is no number."""
    if not isinstance(value, str):
        return isinstance(value, os.PathLike)
    try:
        float(value)
    except ValueError:
        return True
    return False


def refuse_path(data: Any) -> None:
    """Raise a DataError that says how to read a file, if the data are its path."""
    if _is_path(data):
        raise DataError(
            f"the data must be numbers, and not {os.fspath(data)!r:.80}; if that is a file, give "
            "pyhydro.read(path), or pyhydro.read_many(path) for several stations"
        )


def floats(values: Any, name: str = "the data") -> Array:
    """An array of doubles in which NaN is missing. It may share memory with the input."""
    if type(values) is np.ndarray and values.dtype == np.float64:
        return values
    if np.ma.isMaskedArray(values):
        return np.where(np.ma.getmaskarray(values), np.nan, floats(np.ma.getdata(values), name))
    if name == "the data":
        refuse_path(values)
    if isinstance(values, Iterator):
        values = list(values)
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise DataError(f"{name} must be numbers in rows of equal length") from error
    if array.dtype.kind in "iuf":
        return array.astype(np.float64, copy=False)
    if array.dtype.kind not in "OUS":
        raise DataError(f"{name} must be real numbers, not {array.dtype.name}")
    cells = np.asarray(values, dtype=object)
    return np.array([_number(cell, name, i) for i, cell in enumerate(cells.flat)]).reshape(
        cells.shape
    )


def _number(cell: Any, name: str, position: int) -> float:
    if cell is None or type(cell).__name__ == "NAType":
        return math.nan
    if isinstance(cell, numbers.Number) and not isinstance(cell, bool | complex):
        try:
            return float(cell)  # type: ignore[arg-type]
        except OverflowError:
            raise DataError(f"{name} has a number too large at position {position}") from None
    raise DataError(f"{name} must be numeric, but has {cell!r:.60} at position {position}")


def refuse_infinite(values: Array, name: str = "the data") -> None:
    infinite = np.isinf(values)
    if infinite.any():
        raise DataError(
            f"{name} must be finite, but the value at position {int(np.argmax(infinite))} is "
            "infinite; correct it, or mark it missing with NaN"
        )


def vector(values: Any, name: str = "the data") -> Array:
    """One series, of finite or missing values."""
    array = floats(values, name)
    if array.ndim == 2 and array.shape[1] == 1:
        array = array[:, 0]
    if array.ndim != 1:
        raise DataError(f"{name} must be one series of values, not an array of shape {array.shape}")
    refuse_infinite(array, name)
    return array


def real(value: Any, name: str) -> float:
    """One finite number."""
    array = floats(value, name)
    if array.ndim != 0 or not math.isfinite(array):
        raise DataError(f"{named(name)} must be one finite number, not {value!r:.60}")
    return float(array)


def positive(value: Any, name: str) -> float:
    number = real(value, name)
    if number <= 0:
        raise DataError(f"{named(name)} must be positive, not {number:g}")
    return number


def whole(value: Any, name: str, least: int, most: int = 2**31 - 1) -> int:
    number = value if type(value) is int else real(value, name)
    if number != int(number) or not least <= number <= most:
        raise DataError(
            f"{named(name)} must be a whole number from {least} to {most:,}, not {value!r}"
        )
    return int(number)


def confidence(level: Any) -> float:
    number = real(level, "confidence_level")
    if not 0 < number < 1:
        raise DataError(
            f"{named('confidence_level')} must lie between 0 and 1 (0.9 for 90%), not {number:g}"
        )
    return number


def choice(value: Any, name: str, options: Collection[str]) -> str:
    """One of the options, in any case."""
    if not isinstance(value, str) or value.lower() not in options:
        raise DataError(f"unknown {name} {value!r:.60}; choose from {', '.join(options)}")
    return value.lower()


def generator(rng: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise DataError(
            f"the seed must be a whole number from 0{either(', or a numpy Generator', '')}, "
            f"not {rng!r:.60}"
        ) from error


def seed_of(rng: Seed) -> int:
    """A whole number that a result can record: the seed given, or one drawn."""
    drawn = int(generator(rng).integers(2**32))
    return int(rng) if isinstance(rng, int | np.integer) else drawn


def rows_along(values: Array, axis: int) -> tuple[Array, tuple[int, ...]]:
    """A row for each series that runs along the axis, and the shape that the rows came from."""
    if values.ndim == 0:
        raise DataError("the data must be a series of values, not one number")
    moved = np.moveaxis(values, whole(axis, "axis", -values.ndim, values.ndim - 1), -1)
    return moved.reshape(math.prod(moved.shape[:-1]), moved.shape[-1]), moved.shape[:-1]


def plain(array: Any) -> Any:
    """A Python number for an array of no dimensions, and any other array as it is."""
    return array.item() if np.ndim(array) == 0 and hasattr(array, "item") else array


def reals(array: Any) -> Reals:
    result: Reals = plain(array)
    return result


def either_name(
    value: _Value | None, name: str, alias: _Value | None, alias_name: str
) -> _Value | None:
    """Return an argument that has two names, whichever it was given under."""
    if value is not None and alias is not None:
        raise DataError(f"{alias_name} and {name} are two names for one argument; give only one")
    return value if alias is None else alias


def first_argument(value: _Value | None, name: str, data: _Value | None) -> _Value:
    """Return a function's data, which may be given under its own `name` or as `data`."""
    given = either_name(value, name, data, "data")
    if given is None:
        raise DataError(f"the data are missing: give them first, or as {name}= or data=")
    return given
