"""Curves for a place where some years have no rain.

The curves are fitted to the years with rain, whose share is w. A depth is then exceeded with w
times the probability that those curves give it, and is zero at an AEP of w or more.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pyhydro.analyses.idf.curves import Curves
from pyhydro.base.arguments import Array

#: This AEP stands in where the depth is zero, so that the curves are never asked for one above 1.
_ANY_AEP = 0.5


def depths_in_any_year(
    in_wet_year: Callable[[Array, Array], Array], wet_share: float, minutes: Array, aep: Array
) -> Array:
    """Return the depths at these AEPs, from a function that gives those of the years with rain."""
    if wet_share == 1:
        return in_wet_year(minutes, aep)
    is_wet = aep < wet_share
    depths = in_wet_year(minutes, np.where(is_wet, aep / wet_share, _ANY_AEP))
    return np.where(is_wet, np.maximum(depths, 0), 0.0)


@dataclass
class WithDryYears:
    """The curves of all years. Its methods take their arguments as those of `Curves` do."""

    of_wet_years: Curves
    #: The share of the years that had rain. The limits take it as known.
    wet_share: float
    uncertainty: str

    def depths(self, minutes: Array, aep: Array) -> Array:
        """Return the estimated depth at each duration and annual exceedance probability."""
        return depths_in_any_year(self.of_wet_years.depths, self.wet_share, minutes, aep)

    def depth_limits(self, minutes: Array, aep: Array, confidence_level: float) -> Array:
        """Return the lower and upper limits of those depths, at this confidence level."""

        def limits(minutes: Array, aep: Array) -> Array:
            return self.of_wet_years.depth_limits(minutes, aep, confidence_level)

        return depths_in_any_year(limits, self.wet_share, minutes, aep)

    def aeps(self, minutes: Array, depths: Array) -> Array:
        """Return the estimated annual exceedance probability of each depth, at its duration."""
        return self.wet_share * self.of_wet_years.aeps(minutes, depths)

    def aep_limits(self, minutes: Array, depths: Array, confidence_level: float) -> Array:
        """Return the lower and upper limits of those probabilities, at this confidence level."""
        return self.wet_share * self.of_wet_years.aep_limits(minutes, depths, confidence_level)
