"""Changes to the annual maxima before the fit: for a gauge's fixed steps, and to another unit."""

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.base.errors import DataError
from pyhydro.base.messages import listed
from pyhydro.base.wording import named
from pyhydro.records.durations import in_words, steps_in
from pyhydro.records.units import millimetres_in

#: The source of each correction for fixed steps.
CORRECTIONS = {"weiss": "Weiss (1964)", "hershfield": "Hershfield (1961)"}
#: On average, the best window of fixed steps misses this share of one step's rain.
_WEISS_LOSS = 0.125
#: Each factor, by the most steps in a window that it applies to, as the WMO extends them.
_HERSHFIELD_FACTORS = {1: 1.13, 2: 1.04, 4: 1.03, 8: 1.02, 24: 1.01}
#: A note lists the factors of so many durations.
_MOST_LISTED = 30


def fixed_step_factor(steps: int, correction: str) -> float:
    """Return the ratio of the true maximum to the maximum over a window of so many fixed steps."""
    if correction == "weiss":
        return steps / (steps - _WEISS_LOSS)
    return next((factor for most, factor in _HERSHFIELD_FACTORS.items() if steps <= most), 1.0)


def correct_for_fixed_steps(
    minutes: Array, depths: Array, step: float | None, correction: str
) -> tuple[Array, str]:
    """Return the maxima raised for what fixed steps miss, and a note that says so."""
    if step is None:
        raise DataError(f"to correct a table, give the gauge's {named('step')}")
    factors = [fixed_step_factor(steps_in(duration, step), correction) for duration in minutes]
    raised = depths * factors
    never_falling = np.fmax.accumulate(raised, axis=1)
    corrected = np.where(np.isnan(raised), np.nan, never_falling)
    each_factor = (
        f"{factor:.3f} at {in_words(duration)}"
        for duration, factor in zip(minutes, factors, strict=True)
    )
    note = (
        f"For the fixed steps of {in_words(step)}, the maxima were multiplied after "
        f"{CORRECTIONS[correction]} by {listed(each_factor, _MOST_LISTED)}; and none was left "
        "under a shorter one's."
    )
    return corrected, note


def convert_depths(depths: Array, unit: str, new_unit: str) -> tuple[Array, str]:
    """Return the depths in a new unit, and a note that says so."""
    converted = depths * millimetres_in(unit) / millimetres_in(new_unit)
    return converted, f"The depths were converted from {unit} to {new_unit}."
