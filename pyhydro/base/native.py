"""The compiled Fortran, or an explanation of its absence."""

from importlib import import_module
from types import SimpleNamespace
from typing import Any

try:
    _core: Any = import_module("pyhydro._core")
except ModuleNotFoundError as error:
    if error.name != "pyhydro._core":
        raise
    raise ImportError(
        "pyhydro's compiled extension is missing. In the root of a checkout, the source folder "
        "pyhydro/ hides any installed copy and has no extension: run Python from another folder, "
        "or run `make install` and use .venv/bin/python."
    ) from error
except ImportError as error:
    raise ImportError(
        f"pyhydro's compiled extension cannot be loaded: {error}. If the Fortran runtime is "
        "missing, install it (apt install libgfortran5, dnf install libgfortran, brew install gcc, "
        "or conda install libgfortran5), or install a wheel from `make wheel`, which carries it."
    ) from error


def _numbers(module: Any, prefix: str = "") -> Any:
    """The constants of a Fortran module, which is their one source."""
    names = (name for name in dir(module) if name.startswith(prefix) and name[0] != "_")
    return SimpleNamespace(**{n.removeprefix(prefix): int(getattr(module, n)) for n in names})


STATUS = _numbers(_core.pyhydro_status)
KERNEL = _numbers(_core.kernel_codes)
FAMILY = _numbers(_core.kernel_codes, "family_")
PRIOR = _numbers(_core.kernel_codes, "prior_")
CELL = _numbers(_core.kernel_codes, "cell_")

text: Any = _core.text
likelihood: Any = _core.likelihood
bulletin17c: Any = _core.bulletin17c
idf: Any = _core.idf
nonstationary: Any = _core.nonstationary
rating: Any = _core.rating
posterior: Any = _core.posterior
statistics: Any = _core.statistics
bobee_boucher: Any = _core.bobee_boucher
laumon: Any = _core.laumon
brunet_moret_laws: Any = _core.brunet_moret_laws
brunet_moret_fits: Any = _core.brunet_moret_fits
der_megreditchian: Any = _core.der_megreditchian
