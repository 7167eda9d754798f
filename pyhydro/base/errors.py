"""The package's two errors and its warning."""

#: A value of an option; several marks for a missing value are one value.
Choice = str | int | bool | tuple[str, ...]


class DataError(ValueError):
    """The input is unusable.

    Attributes
    ----------
    option : str or None
        Where the input is only ambiguous, the argument that settles it.
    choices : tuple
        The values that this argument can take here, where those are known.
    """

    __module__ = "pyhydro"

    option: str | None = None
    choices: tuple[Choice, ...] = ()


class FitError(ValueError):
    """The input is usable, but has no valid fit."""

    __module__ = "pyhydro"


class FitWarning(UserWarning):
    """There is an answer, and a reason to doubt it."""

    __module__ = "pyhydro"


def locate(error: DataError, place: str) -> DataError:
    """Puts a file's name, or a station's, before the message."""
    vars(error)["_unlocated"] = str(error)
    error.args = (f"{place}: {error}",)
    return error


def unlocated(error: ValueError) -> str:
    """The message without the last place that was put before it."""
    return str(vars(error).get("_unlocated", error))
