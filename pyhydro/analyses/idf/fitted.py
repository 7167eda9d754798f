"""The fitted curves, with the samples and the options that they came from."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pyhydro.analyses.idf.corrections import fixed_step_factor
from pyhydro.analyses.idf.curves import Curves
from pyhydro.analyses.idf.dry_years import WithDryYears
from pyhydro.analyses.idf.model import Scaling
from pyhydro.analyses.idf.table import are_dry, depth_table, fitted_minutes, fitted_years, rain_unit
from pyhydro.base.arguments import Array, Integers
from pyhydro.base.prior import Prior
from pyhydro.inference.samples import Samples
from pyhydro.records.durations import HOUR


@dataclass(frozen=True)
class FittedCurves:
    """The estimate behind an `IDF`."""

    #: The annual maxima as they were fitted: after any correction, and without the climate factor.
    samples: Samples
    #: The curves of the years that had rain.
    wet_curves: Curves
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
        return self.wet_curves if isinstance(self.wet_curves, Scaling) else None

    @cached_property
    def depth_table(self) -> Array:
        """The maxima, with a row for each year and a column for each duration."""
        return depth_table(self.samples)

    @cached_property
    def years_by_duration(self) -> Integers:
        """The number of years that each duration has."""
        return np.asarray(np.count_nonzero(~np.isnan(self.depth_table), axis=0))

    @cached_property
    def wet_share(self) -> float:
        """The share of the years that had rain."""
        return float(1 - are_dry(self.depth_table).mean())

    @cached_property
    def curves(self) -> Curves:
        """The curves of all the years."""
        if self.wet_share == 1:
            return self.wet_curves
        return WithDryYears(self.wet_curves, self.wet_share, self.wet_curves.uncertainty)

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
