"""The options of `batch`, which are those of `fit` on annual extremes or peaks."""

from pyhydro.analyses.fit.options import FitOptions
from pyhydro.framework.options.reading import ReadingOptions
from pyhydro.framework.options.sampling import SamplingOptions
from pyhydro.framework.options.shared import CoverOptions

GROUPS = (FitOptions, SamplingOptions, CoverOptions, ReadingOptions)
