"""Frequency analysis for hydrologists, from a gauge file to a return level.

The public interface is this module's ``__all__``, and those of `legacy` and `priors`.
"""

from importlib import import_module as _import
from typing import TYPE_CHECKING as _TYPING

# At once, so that a missing extension is the error seen. The rest is imported on first use.
from pyhydro.base import native as _native  # noqa: F401

if _TYPING:
    from pyhydro import legacy, priors
    from pyhydro.analyses.bulletin17c.api import Bulletin17C, bulletin17c
    from pyhydro.analyses.compare.api import Comparison, compare
    from pyhydro.analyses.fit.api import Fit, fit, plot
    from pyhydro.analyses.fit_many.api import ManyFits, fit_many
    from pyhydro.analyses.idf.api import IDF, idf
    from pyhydro.analyses.idf.curves import DurationInterval
    from pyhydro.analyses.network.api import Network, network
    from pyhydro.analyses.nonstationary.api import Nonstationary, nonstationary
    from pyhydro.analyses.nonstationary.levels import ConditionalInterval
    from pyhydro.analyses.regional.api import Region, regional
    from pyhydro.analyses.routines.api import LegacyFit, legacy_fit
    from pyhydro.analyses.seasonal.api import Seasonal, seasonal
    from pyhydro.analyses.thresholds.api import Thresholds, thresholds
    from pyhydro.analyses.verify.api import Verification, verify
    from pyhydro.analyses.verify.functions import verify_function
    from pyhydro.base.doubt import Doubt
    from pyhydro.base.errors import DataError, FitError, FitWarning
    from pyhydro.base.version import __version__
    from pyhydro.checks.breaks import buishand, snht
    from pyhydro.checks.goodness import GoodnessOfFit
    from pyhydro.checks.homogeneity import homogeneity
    from pyhydro.checks.ranks import mann_kendall, pettitt
    from pyhydro.distributions.composite import truncated
    from pyhydro.distributions.distribution import (
        Distribution,
        distribution,
        wakeby_from_hosking,
        wakeby_to_hosking,
    )
    from pyhydro.distributions.mixture import mixture
    from pyhydro.distributions.samples import lmoments
    from pyhydro.framework.extension import extend
    from pyhydro.inference.estimate import Status
    from pyhydro.inference.groups import RatingErrors
    from pyhydro.inference.intervals import Interval, RegionalInterval
    from pyhydro.inference.mcmc import MCMC
    from pyhydro.inference.positions import plotting_positions
    from pyhydro.reading.examples import example
    from pyhydro.reading.reader import read, read_many
    from pyhydro.records.annual_stations import annual_maxima, annual_minima
    from pyhydro.records.censored import Censored
    from pyhydro.records.record import Record
    from pyhydro.report.document import Document

_HOMES = {
    "records.annual_stations": "annual_maxima annual_minima",
    "analyses.bulletin17c.api": "Bulletin17C bulletin17c",
    "analyses.compare.api": "Comparison compare",
    "framework.extension": "extend",
    "analyses.fit.api": "Fit fit plot",
    "analyses.idf.api": "IDF idf",
    "analyses.fit_many.api": "ManyFits fit_many",
    "analyses.network.api": "Network network",
    "analyses.nonstationary.api": "Nonstationary nonstationary",
    "analyses.regional.api": "Region regional",
    "analyses.routines.api": "LegacyFit legacy_fit",
    "analyses.seasonal.api": "Seasonal seasonal",
    "analyses.thresholds.api": "Thresholds thresholds",
    "analyses.verify.api": "Verification verify",
    "base.doubt": "Doubt",
    "base.errors": "DataError FitError FitWarning",
    "base.version": "__version__",
    "checks.breaks": "buishand snht",
    "checks.homogeneity": "homogeneity",
    "checks.ranks": "mann_kendall pettitt",
    "analyses.verify.functions": "verify_function",
    "inference.estimate": "Status",
    "inference.groups": "RatingErrors",
    "inference.intervals": "Interval RegionalInterval",
    "analyses.idf.curves": "DurationInterval",
    "analyses.nonstationary.levels": "ConditionalInterval",
    "checks.goodness": "GoodnessOfFit",
    "report.document": "Document",
    "inference.mcmc": "MCMC",
    "inference.positions": "plotting_positions",
    "distributions.composite": "truncated",
    "distributions.distribution": "Distribution distribution wakeby_from_hosking wakeby_to_hosking",
    "distributions.mixture": "mixture",
    "distributions.samples": "lmoments",
    "reading.examples": "example",
    "reading.reader": "read read_many",
    "records.censored": "Censored",
    "records.record": "Record",
}

__all__ = [
    "IDF",
    "MCMC",
    "Bulletin17C",
    "Censored",
    "Comparison",
    "ConditionalInterval",
    "DataError",
    "Distribution",
    "Document",
    "Doubt",
    "DurationInterval",
    "Fit",
    "FitError",
    "FitWarning",
    "GoodnessOfFit",
    "Interval",
    "LegacyFit",
    "ManyFits",
    "Network",
    "Nonstationary",
    "RatingErrors",
    "Record",
    "Region",
    "RegionalInterval",
    "Seasonal",
    "Status",
    "Thresholds",
    "Verification",
    "__version__",
    "annual_maxima",
    "annual_minima",
    "buishand",
    "bulletin17c",
    "compare",
    "distribution",
    "example",
    "extend",
    "fit",
    "fit_many",
    "homogeneity",
    "idf",
    "legacy",
    "legacy_fit",
    "lmoments",
    "mann_kendall",
    "mixture",
    "network",
    "nonstationary",
    "pettitt",
    "plot",
    "plotting_positions",
    "priors",
    "read",
    "read_many",
    "regional",
    "seasonal",
    "snht",
    "thresholds",
    "truncated",
    "verify",
    "verify_function",
    "wakeby_from_hosking",
    "wakeby_to_hosking",
]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


def _find(name: str) -> object:
    if name in ("legacy", "priors"):
        return _import(f"pyhydro.{name}")
    for home, names in _HOMES.items():
        if name in names.split():
            globals()[name] = getattr(_import(f"pyhydro.{home}"), name)
            return globals()[name]
    raise AttributeError(f"module 'pyhydro' has no attribute {name!r}")


# Out of a type checker's sight, so that it still reports a misspelt name.
globals()["__getattr__"] = _find
