"""The package's two errors and its warning."""


class DataError(ValueError):
    """The input is unusable."""

    __module__ = "pyhydro"


class FitError(ValueError):
    """The input is usable, but has no valid fit."""

    __module__ = "pyhydro"


class FitWarning(UserWarning):
    """There is an answer, and a reason to doubt it."""

    __module__ = "pyhydro"
