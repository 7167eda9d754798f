"""The table of annual maximum depths that the samples of the durations make.

Each sample is named by its duration in minutes, and the shortest comes first. They share one unit
and one index of years, in which NaN is a year that a duration lacks.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from pyhydro.base.arguments import Array, Integers, Mask
from pyhydro.base.tabular import frame
from pyhydro.inference.sample import Sample
from pyhydro.inference.samples import Samples

if TYPE_CHECKING:
    import pandas as pd


def _gauged(sample: Sample) -> pd.Series:
    """Return a member's depths by year."""
    assert sample.gauged is not None
    return sample.gauged


def fitted_minutes(samples: Samples) -> Array:
    """Return the duration of each member, in minutes."""
    return np.array(samples.names, dtype=float)


def fitted_years(samples: Samples) -> Integers:
    """Return the years that have a depth at some duration, or the numbers of undated rows."""
    return np.asarray(_gauged(samples.members[0]).index)


def depth_table(samples: Samples) -> Array:
    """Return the depths, with a row for each year and a column for each duration."""
    return np.column_stack([_gauged(sample).to_numpy() for sample in samples])


def are_dry(depths: Array) -> Mask:
    """Return which rows of a table of depths are years without any rain."""
    return np.asarray(~(depths > 0).any(axis=1))


def wet_depth_table(samples: Samples) -> Array:
    """Return the depths of the years that had rain, to which the curves are fitted."""
    depths = depth_table(samples)
    return depths[~are_dry(depths)]


def rain_unit(samples: Samples) -> str:
    """Return the unit of the depths, which is "mm" or "in"."""
    return str(samples.description.unit)


def depth_frame(samples: Samples) -> pd.DataFrame:
    """Return the depths as a DataFrame of years by durations, which `idf` can take again."""
    minutes = fitted_minutes(samples)
    headings = minutes if (minutes % 1).any() else minutes.astype(int)
    table = frame(depth_table(samples), index=fitted_years(samples).copy(), columns=headings)
    table.attrs["units"] = rain_unit(samples)
    row_heading = "year" if samples.description.dated else None
    return table.rename_axis(index=row_heading, columns="duration")
