"""The compiled Fortran, or an explanation of its absence."""

from importlib import import_module
from typing import Any

try:
    _core: Any = import_module("pyhydro._core")
except ModuleNotFoundError as error:
    raise ImportError(
        "pyhydro's compiled extension is missing. In the root of a checkout, the source folder "
        "pyhydro/ hides any installed copy and has no extension: run Python from another folder, "
        "or run `make install` and use .venv/bin/python."
    ) from error

legacy: Any = _core.legacy
likelihood: Any = _core.likelihood
statistics: Any = _core.statistics
