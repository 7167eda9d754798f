"""Return periods, annual exceedance probabilities (AEP), and the chances of single values.

For annual extremes the AEP is 1/T. For peaks, T is the mean time between exceedances, of which a
year may have several; as they are a Poisson process, the AEP is 1 - exp(-1/T).
"""

import numpy as np

from pyhydro.base.arguments import Array, Numbers, floats
from pyhydro.base.errors import DataError
from pyhydro.base.wording import either, named
from pyhydro.records.description import Description


def tail_probability(periods: Numbers, events_per_year: float) -> Array:
    values = floats(periods, "the return periods")
    if (wrong := ~((values * events_per_year > 1) & np.isfinite(values))).any():
        raise DataError(
            f"a return period is a finite number of years above {1 / events_per_year:.4g}, "
            f"not {values[wrong][0]:g}"
        )
    return 1 / (values * events_per_year)


def aep_of(periods: Numbers, description: Description) -> Array:
    rates = 1 / floats(periods)
    return -np.expm1(-rates) if description.counts_events else rates


def _periods_of(aep: Numbers, description: Description) -> Array:
    chances = floats(aep, "the AEP")
    if (wrong := ~((chances > 0) & (chances < 1))).any():
        raise DataError(
            f"an AEP lies between 0 and 1, such as {either('0.01 for 1%', '0.01 or 1%')}; "
            f"not {chances[wrong][0]:g}"
        )
    if not description.counts_events:
        return np.asarray(1 / chances)
    most = -np.expm1(-description.events_per_year)
    if (chances >= most).any():
        raise DataError(
            f"with {description.events_per_year:.3g} events a year, an AEP must be under "
            f"{most:.4g}, the chance that a year has any; not {chances.max():g}"
        )
    return np.asarray(-1 / np.log1p(-chances))


def periods_asked(
    periods: Numbers | None,
    aep: Numbers | None,
    description: Description,
    name: str = "return_periods",
) -> Numbers | None:
    """None, if neither is given."""
    if aep is None:
        return periods
    if periods is not None:
        raise DataError(f"give {named(name)} or {named('aep')}, and not both")
    return _periods_of(aep, description)


def periods_needed(
    periods: Numbers | None, aep: Numbers | None, description: Description
) -> Numbers:
    if (asked := periods_asked(periods, aep, description)) is None:
        raise DataError("give return_periods, such as 100, or aep, such as 0.01")
    return asked
