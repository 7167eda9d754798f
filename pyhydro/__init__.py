"""Frequency analysis for hydrologists, from a gauge file to a return level.

The public interface is this module's ``__all__``, and those of `legacy` and `priors`.
"""

# First, so that a missing extension is the error seen.
from pyhydro.base import native as _native  # noqa: F401

# isort: split
from pyhydro import legacy, priors
from pyhydro.analyses.annual import annual_maxima, annual_minima
from pyhydro.analyses.bulletin17c import Bulletin17C, bulletin17c
from pyhydro.analyses.compare import Comparison, compare
from pyhydro.analyses.fit import Fit, fit, plot
from pyhydro.analyses.many import ManyFits, fit_many
from pyhydro.analyses.nonstationary import Nonstationary, nonstationary
from pyhydro.analyses.regional import Region, regional
from pyhydro.analyses.thresholds import Thresholds, thresholds
from pyhydro.base.errors import DataError, FitError, FitWarning
from pyhydro.base.version import __version__
from pyhydro.checks.breaks import buishand, snht
from pyhydro.checks.homogeneity import homogeneity
from pyhydro.checks.ranks import mann_kendall, pettitt
from pyhydro.inference.estimate import Status
from pyhydro.inference.groups import RatingErrors
from pyhydro.inference.intervals import Interval
from pyhydro.inference.mcmc import MCMC
from pyhydro.inference.positions import plotting_positions
from pyhydro.laws.composite import truncated
from pyhydro.laws.distribution import (
    Distribution,
    distribution,
    wakeby_from_hosking,
    wakeby_to_hosking,
)
from pyhydro.laws.mixture import mixture
from pyhydro.laws.samples import lmoments
from pyhydro.reading.examples import example
from pyhydro.reading.reader import read, read_many
from pyhydro.records.censored import Censored
from pyhydro.records.record import Record

__all__ = [
    "MCMC",
    "Bulletin17C",
    "Censored",
    "Comparison",
    "DataError",
    "Distribution",
    "Fit",
    "FitError",
    "FitWarning",
    "Interval",
    "ManyFits",
    "Nonstationary",
    "RatingErrors",
    "Record",
    "Region",
    "Status",
    "Thresholds",
    "__version__",
    "annual_maxima",
    "annual_minima",
    "buishand",
    "bulletin17c",
    "compare",
    "distribution",
    "example",
    "fit",
    "fit_many",
    "homogeneity",
    "legacy",
    "lmoments",
    "mann_kendall",
    "mixture",
    "nonstationary",
    "pettitt",
    "plot",
    "plotting_positions",
    "priors",
    "read",
    "read_many",
    "regional",
    "snht",
    "thresholds",
    "truncated",
    "wakeby_from_hosking",
    "wakeby_to_hosking",
]
