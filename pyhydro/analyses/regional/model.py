"""The index flood method, by Hosking and Wallis (1997), chapter 6.

A station's T-year level is its mean, the index flood, times the region's growth curve. The curve
has a mean of 1, and the stations' L-moment ratios, weighted by their lengths of record.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pyhydro.analyses.regional import homogeneity
from pyhydro.analyses.regional.homogeneity import L_CV, MEAN, TESTED, RegionTests
from pyhydro.base.arguments import Array, Integers, Mask
from pyhydro.base.errors import FitError
from pyhydro.distributions import gev
from pyhydro.distributions.law import Law
from pyhydro.distributions.samples import Batch
from pyhydro.inference.samples import Samples
from pyhydro.records import time


def fit_growth_curves(law: Law, ratios: Array) -> Array:
    """Return a row of parameters for each column of t, t3, t4 and t5."""
    fixed: dict[str, Array] = {}
    if law.name in ("gev", "gev_min"):
        skewness = ratios[1]
        fixed["shape"] = gev.exact_shape(skewness if law.name == "gev" else -skewness)
    lmoments = Batch.with_lmoments(np.vstack([np.ones(ratios.shape[1]), ratios]))
    params = law.closed_form("lmom", lmoments, fixed)  # type: ignore[arg-type]
    assert params is not None
    return params


@dataclass(frozen=True, eq=False)
class RegionalFit:
    """A growth curve, and the statistics and tests of the stations that it was fitted to."""

    stations: Samples
    law: Law
    params: Array
    #: Each station's length of record, its mean, and its row of t, t3 and t4.
    sizes: Integers
    index_floods: Array
    ratios: Array
    #: The weighted means of t, t3, t4 and t5.
    curve_ratios: Array
    discordancy: Array
    critical_discordancy: float
    tests: RegionTests

    @property
    def regional_ratios(self) -> Array:
        """The weighted means of t, t3 and t4."""
        return self.curve_ratios[: self.ratios.shape[1]]

    @property
    def discordant(self) -> Mask:
        """Whether each station's discordancy exceeds the critical value."""
        return self.discordancy > self.critical_discordancy

    @property
    def named_params(self) -> dict[str, float]:
        """The parameters of the growth curve, by name."""
        return dict(zip(self.law.parameters, self.params.tolist(), strict=True))

    @property
    def events_per_year(self) -> float:
        """The mean of the stations' rates of events."""
        return float(np.mean([sample.events_per_year for sample in self.stations]))

    @property
    def station_years(self) -> float:
        """The sum of the stations' lengths of record, in years."""
        return float(self.sizes.sum() / self.events_per_year)

    @cached_property
    def correlation(self) -> float:
        """The mean correlation between two stations' values in one year, or NaN without years."""
        years = []
        values = []
        for sample in self.stations:
            if sample.gauged is None or not sample.description.dated or sample.events_per_year != 1:
                return np.nan
            present = sample.gauged.notna().to_numpy()
            years.append(np.asarray(time.years_in(sample.gauged.index))[present])
            values.append(sample.gauged.to_numpy()[present])
        return homogeneity.mean_correlation(years, values)


def fit_region(stations: Samples, law: Law, n_sim: int, rng: np.random.Generator) -> RegionalFit:
    """Return the region's growth curve, and its tests against `n_sim` simulated regions."""
    sizes = np.array([len(sample.exact) for sample in stations])
    statistics = np.hstack([homogeneity.lmoment_ratios(sample.exact[None]) for sample in stations])
    regional_ratios = statistics[L_CV:] @ sizes / sizes.sum()
    (params,) = fit_growth_curves(law, regional_ratios[:, None])
    if not np.isfinite(params).all():
        raise FitError(f"no {law.title} growth curve has the region's ratios: {law.refusal()}")
    tested = statistics[TESTED]
    return RegionalFit(
        stations=stations,
        law=law,
        params=params,
        sizes=sizes,
        index_floods=statistics[MEAN],
        ratios=tested.T,
        curve_ratios=regional_ratios,
        discordancy=homogeneity.discordancy(tested),
        critical_discordancy=homogeneity.critical_discordancy(len(stations)),
        tests=homogeneity.region_tests(tested, sizes, n_sim, rng),
    )
