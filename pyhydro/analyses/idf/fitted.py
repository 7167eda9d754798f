"""The fitted curves, with the samples and the options that they came from."""

from dataclasses import dataclass

import numpy as np

from pyhydro.analyses.idf.corrections import fixed_step_factor
from pyhydro.analyses.idf.curves import Curves
from pyhydro.analyses.idf.model import Scaling
from pyhydro.analyses.idf.table import fitted_minutes, fitted_years, rain_unit
from pyhydro.base.arguments import Array, Integers
from pyhydro.base.prior import Prior
from pyhydro.inference.samples import Samples
from pyhydro.records.durations import HOUR


@dataclass(frozen=True)
class FittedCurves:
    """The estimate behind an `IDF`."""

    #: The annual maxima as they were fitted: after any correction, and without the climate factor.
    samples: Samples
    curves: Curves
    model: str
    prior: Prior | None
    climate_factor: float
    #: The gauge's step in minutes, where it is known, and the correction that was made for it.
    step: float | None
    correction: str | None

    @property
    def minutes(self) -> Array:
        """The fitted durations, from the shortest."""
        return fitted_minutes(self.samples)

    @property
    def years(self) -> Integers:
        """The years that count."""
        return fitted_years(self.samples)

    @property
    def unit(self) -> str:
        """The unit of the depths."""
        return rain_unit(self.samples)

    @property
    def scaling(self) -> Scaling | None:
        """The scaling GEV, or None where each duration was fitted alone."""
        return self.curves if isinstance(self.curves, Scaling) else None

    @property
    def fixed_step_loss(self) -> float | None:
        """The share by which fixed steps lower the shortest maxima, where the step is known."""
        if self.step is None:
            return None
        return 1 - 1 / fixed_step_factor(round(self.minutes[0] / self.step), "weiss")

    def intensities(self, minutes: Array, period: float) -> Array:
        """Return one return period's depth per hour at each duration, with the climate factor."""
        depths = self.curves.depths(minutes, np.full(len(minutes), 1 / period))
        return self.climate_factor * depths * HOUR / minutes
