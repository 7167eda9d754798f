"""`regional` and its result."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from pyhydro.analyses.regional import accuracy, doubts, model, pooling
from pyhydro.analyses.regional.data import region_samples
from pyhydro.analyses.regional.plots import growth_plot, ratio_diagram
from pyhydro.analyses.regional.report import RegionReport
from pyhydro.base import arguments as check
from pyhydro.base.arguments import Array, Numbers, Reals, Seed
from pyhydro.base.axes import new_axes
from pyhydro.base.choices import Tail
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.messages import listed
from pyhydro.base.wording import named, one_of
from pyhydro.checks.doubts.case import GroupCase
from pyhydro.checks.doubts.gathering import gathered
from pyhydro.checks.doubts.review import (
    notes_on_chance,
    review_members,
    reviewed_levels,
    with_curve_tested,
)
from pyhydro.distributions.kappa import KAPPA
from pyhydro.distributions.law import Law
from pyhydro.distributions.registry import find_law, law_asked
from pyhydro.framework.result import Result, emit_warnings
from pyhydro.inference.design.levels import predictive
from pyhydro.inference.fitting import Inference
from pyhydro.inference.intervals import ENDS, RegionalInterval
from pyhydro.inference.model import make_model
from pyhydro.inference.samples import Samples
from pyhydro.priors import Prior
from pyhydro.records.description import USUAL_LAWS
from pyhydro.records.door import StationsLike, as_stations
from pyhydro.records.many import left_out_of
from pyhydro.records.periods import tail_probability
from pyhydro.report import files
from pyhydro.report.document import Document
from pyhydro.report.sample import periods_for

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

#: The name of one station, or a list of them.
At: TypeAlias = "Hashable | Iterable[Hashable]"
_quiet = np.errstate(all="ignore")
_FRAME_PERIODS = (100,)
_GROWTH_LAWS = ("gev", "glo", "lognormal3", "pearson3", "gpd3", "kappa", "wakeby")


class Region(Result):
    """Stations analysed together. Get one from `regional`.

    Attributes
    ----------
    stations, n, index_floods, discordancy : arrays
        In the order given, without any that was left out. The index flood is the mean.
    ratios, regional_ratios : arrays
        A row of t, t3 and t4 for each station, and their weighted means.
    critical_discordancy : float
    discordant : array of bool
        Where the discordancy exceeds its critical value.
    heterogeneity, dispersion : tuples
        H1, H2 and H3; and V1, V2 and V3.
    goodness_of_fit : dict
        Z for each distribution.
    law, params
        The growth curve.
    kappa : dict
        The distribution of the simulated regions.
    warnings : list of Doubt
    """

    @_quiet
    def __init__(self, stations: Samples, law: Law, n_sim: int, seed: int) -> None:
        region = model.fit_region(stations, law, n_sim, np.random.default_rng([seed, 0]))
        self._case = GroupCase(stations, law)
        super().__init__(self._case, doubts.region_doubts(region))
        self._notes += [*notes_on_chance(self._case), *doubts.screening_notes(region)]
        self._region = region
        self._n_sim = n_sim
        self._seed = seed
        #: The latest refits, by the correlation that they were simulated with.
        self._refits: dict[float, accuracy.Simulations] = {}
        self.stations: np.ndarray = np.fromiter(stations.names, object, len(stations))
        self.n = region.sizes
        self.index_floods = region.index_floods
        self.ratios = region.ratios
        self.regional_ratios = region.regional_ratios
        self.law: str = law.name
        self.params = region.named_params
        self.discordancy = region.discordancy
        self.critical_discordancy = region.critical_discordancy
        self.discordant = region.discordant
        self.kappa = dict(zip(KAPPA.parameters, region.tests.kappa.tolist(), strict=True))
        self.dispersion = region.tests.dispersion
        self.heterogeneity = region.tests.heterogeneity
        self.goodness_of_fit = region.tests.goodness_of_fit

    @property
    def notes(self) -> list[str]:
        """What was done with the stations and their prior, which is found only when needed."""
        self._notes += [note for note in self._pooled.notes if note not in self._notes]
        return self._notes

    @notes.setter
    def notes(self, notes: list[str]) -> None:
        self._notes = notes

    @property
    def correlation(self) -> float:
        """The mean correlation between two stations' values in one year, or NaN without years."""
        return self._region.correlation

    def _reviewed_interval(
        self,
        periods: Numbers,
        table: Array,
        confidence_level: float,
        uncertainty: str,
        warnings: Iterable[Doubt],
    ) -> RegionalInterval:
        """Return the interval of a table that is laid out by `accuracy.index_flood_levels`."""
        at = np.array(check.floats(periods))
        estimate, lower, upper, rmse = map(check.plain, table.reshape(table.shape[:-1] + at.shape))
        interval = RegionalInterval(
            check.plain(at),
            estimate,
            lower,
            upper,
            confidence_level,
            uncertainty,
            tuple(warnings),
            rmse=rmse,
            axes={"station": self.stations} if table.ndim == 3 else {},
        )
        return reviewed_levels(self._case, interval, self._region.station_years)

    def _refits_with(self, correlation: float) -> accuracy.Simulations:
        if correlation not in self._refits:
            rng = np.random.default_rng([self._seed, 1])
            refits = accuracy.simulate_regions(self._region, correlation, self._n_sim, rng)
            self._refits = {correlation: refits}
        refits = self._refits[correlation]
        if refits.successes < self._n_sim / 10:
            law = self._region.law.in_words
            raise FitError(
                f"{law} cannot be refitted to the simulated regions; try another {named('law')}"
            )
        return refits

    @_quiet
    def _return_level(
        self,
        periods: Numbers,
        confidence_level: float,
        correlation: float,
        index_flood: float | None,
    ) -> RegionalInterval:
        """Return the curve times an index flood; or without one, times each station's own."""
        confidence_level = check.confidence(confidence_level)
        correlation = check.real(correlation, "correlation")
        if not 0 <= correlation < 1:
            raise DataError(
                f"{named('correlation')} must be from 0 to below 1, not {correlation:g}"
            )
        if index_flood is not None:
            index_flood = check.positive(index_flood, "index_flood")
        region = self._region
        chances = tail_probability(periods, region.events_per_year).ravel()
        refits = self._refits_with(correlation)
        table = accuracy.index_flood_levels(region, refits, chances, confidence_level, index_flood)
        n_failed = self._n_sim - refits.successes
        warnings = doubts.limit_doubts(region, correlation, n_failed, self._n_sim)
        return self._reviewed_interval(periods, table, confidence_level, "pboot", warnings)

    def _row_of(self, name: object) -> int:
        """Return the row of the one station with this name. A number is the same as its digits."""
        rows = [row for row, each in enumerate(self.stations) if str(each) == str(name)]
        if len(rows) != 1:
            how_many = "several stations are" if rows else "no station is"
            raise DataError(f"{how_many} called {name}; the region has {listed(self.stations)}")
        return rows[0]

    def _rows_at(self, at: At) -> int | list[int] | None:
        """Return the row of the one station that was asked for, or those of a list, or None."""
        if at is None:
            return None
        # A tuple may be one station's name, or a list of names.
        is_one = isinstance(at, str) or str(at) in map(str, self.stations)
        if isinstance(at, Iterable) and not is_one:
            return [self._row_of(name) for name in at]
        return self._row_of(at)

    @_quiet
    def _only_at(self, rows: int | list[int] | None, levels: RegionalInterval) -> RegionalInterval:
        """Return the levels of the stations that were asked for, with the whole review of each."""
        if rows is None:
            return levels
        chosen = {name: check.plain(getattr(levels, name)[rows]) for name in (*ENDS, "rmse")}
        places = np.array(rows, dtype=int, ndmin=1)
        warnings = (*review_members(self._case, places.tolist()), *levels.warnings)
        return replace(levels, **chosen, axes={"station": self.stations[places]}, warnings=warnings)

    def growth_curve(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        correlation: float = 0,
        *,
        aep: Numbers | None = None,
    ) -> RegionalInterval[Reals]:
        """Return the growth factors, which are the return levels over the index flood.

        The confidence limits take the region as homogeneous, with this `correlation` between any
        two stations, which they take as an estimate from these years.
        """
        periods = self._needed(return_periods, aep)
        return emit_warnings(self._return_level(periods, confidence_level, correlation, 1.0))

    def return_level(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        correlation: float = 0,
        *,
        index_flood: float | None = None,
        at: At = None,
        aep: Numbers | None = None,
    ) -> RegionalInterval[Reals]:
        """Return each station's mean times the growth curve, or that of the stations `at`.

        For an ungauged site it is the curve times `index_flood`, which the confidence limits take
        as exact. The `correlation` is as in `growth_curve`.
        """
        periods = self._needed(return_periods, aep)
        if at is not None and index_flood is not None:
            raise DataError(
                "at names gauged stations, and index_flood is for another site; give one"
            )
        levels = self._return_level(periods, confidence_level, correlation, index_flood)
        return emit_warnings(self._only_at(self._rows_at(at), levels))

    @cached_property
    def _at_site_fits(self) -> list[Inference]:
        """A fit for each station. The GEV replaces a curve with no likelihood, or no shape."""
        law = self._region.law
        params = self._region.params
        if law.kernel is None or "shape" not in law.parameters:
            law = find_law("gev" if self._description.extreme == "high" else "gev_min")
            params = np.array([0.0, 1.0, 0.0])
        by_likelihood = make_model(law, "ml")
        stations = self._region.stations
        return [Inference(by_likelihood, sample, params, "none", [], False) for sample in stations]

    @cached_property
    @_quiet
    def _pooled(self) -> pooling.PooledPrior:
        """The prior of the shape, with any note on how it was found."""
        return pooling.pooled_prior(self._at_site_fits)

    @cached_property
    def prior(self) -> Prior:
        """The prior of the GEV shape that the stations point to, for `Fit.design_level`."""
        return self._pooled.prior

    @_quiet
    def _design_level(
        self, periods: Numbers, confidence_level: float, rows: int | list[int] | None = None
    ) -> RegionalInterval:
        """Return every station's design levels; or those in some `rows`, with NaN in the rest."""
        confidence_level = check.confidence(confidence_level)
        count = tail_probability(periods, self._region.events_per_year).size
        # A design level has no RMSE.
        table = np.full((4, len(self.stations), count), np.nan)
        is_wanted = np.zeros(len(self.stations), dtype=bool)
        is_wanted[slice(None) if rows is None else rows] = True
        of_stations = []
        conflicts = []
        for row in np.flatnonzero(is_wanted).tolist():
            try:
                posterior = predictive(self._at_site_fits[row], self.prior)
            except (DataError, FitError) as error:
                of_stations.append([Doubt(Code.NO_RESULT, f"there is no design level: {error}")])
                conflicts.append(0.0)
                continue
            # A conflict with the prior is judged here, among all the stations.
            conflicts.append(posterior.conflict)
            posterior = replace(posterior, warnings=[])
            design = posterior.levels(np.ravel(check.floats(periods)), confidence_level)
            table[:3, row] = design.estimate, design.lower, design.upper
            of_stations.append(list(design.warnings))
        stations = self._region.stations.where(is_wanted)
        warnings = [*gathered(stations, of_stations), *doubts.prior_conflicts(stations, conflicts)]
        return self._reviewed_interval(periods, table, confidence_level, "predictive", warnings)

    def _stated_design(
        self, periods: Numbers, confidence_level: float, rows: int | list[int] | None = None
    ) -> RegionalInterval:
        """Return the design levels of a summary or a table, whose whole curves are tested."""
        design_at = partial(self._design_level, confidence_level=confidence_level, rows=rows)
        return with_curve_tested(design_at(periods), design_at, self._region.events_per_year)

    def design_level(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        at: At = None,
        aep: Numbers | None = None,
    ) -> RegionalInterval[Reals]:
        """Return `Fit.design_level` under the region's prior, at each station or at those `at`.

        It does not assume that the region is homogeneous.
        """
        periods = self._needed(return_periods, aep)
        rows = self._rows_at(at)
        design = self._design_level(periods, confidence_level, rows)
        return emit_warnings(self._only_at(rows, design))

    def _correlation_to_use(self, given: float | None) -> float:
        measured = float(np.clip(np.nan_to_num(self.correlation), 0, 0.99))
        return round(measured, 2) if given is None else given

    def _describe(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        correlation: float | None = None,
        index_flood: float | None = None,
    ) -> Document:
        periods = periods_for(self._region.stations.members[0], return_periods)
        correlation = self._correlation_to_use(correlation)
        levels = partial(
            self._return_level, confidence_level=confidence_level, correlation=correlation
        )
        growth = levels(periods, index_flood=1.0)
        seed_notes = accuracy.notes_on_seed(
            self._region, self._refits_with(correlation), np.ravel(growth.at), confidence_level
        )
        return RegionReport(
            region=self._region,
            growth=growth,
            levels=levels(periods, index_flood=None),
            design=self._stated_design(periods, confidence_level),
            ungauged=None if index_flood is None else levels(periods, index_flood=index_flood),
            prior=self.prior,
            correlation=correlation,
            n_sim=self._n_sim,
            seed=self._seed,
            notes=list(dict.fromkeys([*self.notes, *seed_notes])),
            growth_curve=partial(levels, index_flood=1.0),
        ).document()

    def __repr__(self) -> str:
        """Return the number of stations, the distribution and the heterogeneity."""
        return f"<Region of {len(self.n)} stations, {self.law}: H = {self.heterogeneity[0]:.2f}>"

    __str__ = __repr__

    def summary(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        correlation: float | None = None,
        *,
        index_flood: float | None = None,
        aep: Numbers | None = None,
    ) -> str:
        """Return the answer, the growth curve, the stations, the tests and the warnings, as text.

        Here, as in the other presentations, the `correlation` is by default the measured one. An
        `index_flood` adds the return levels of an ungauged site.
        """
        return super().summary(return_periods, confidence_level, correlation, index_flood, aep=aep)

    def to_dict(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        correlation: float | None = None,
        *,
        index_flood: float | None = None,
        aep: Numbers | None = None,
    ) -> dict[str, Any]:
        """Return the summary as data for JSON. The arguments are those of `summary`."""
        return super().to_dict(return_periods, confidence_level, correlation, index_flood, aep=aep)

    def to_frame(
        self,
        return_periods: Numbers | None = _FRAME_PERIODS,
        confidence_level: float = 0.9,
        correlation: float | None = None,
        *,
        aep: Numbers | None = None,
    ) -> pd.DataFrame:
        """Return a row for each station, by default for 100 years and the measured correlation."""
        if aep is not None and return_periods is _FRAME_PERIODS:
            return_periods = None
        return (
            super()
            .to_frame(return_periods, confidence_level, correlation, aep=aep)
            .set_index("station")
        )

    def levels_frame(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        correlation: float | None = None,
        at: At = None,
        aep: Numbers | None = None,
    ) -> pd.DataFrame:
        """Return each station's levels, or those `at` some, in the columns of `Fit.levels_frame`.

        The estimate and its limits are the growth curve's, by default with the measured
        `correlation`, as in a summary.
        """
        periods = periods_for(self._region.stations.members[0], self._asked(return_periods, aep))
        correlation = self._correlation_to_use(correlation)
        levels = self._return_level(periods, confidence_level, correlation, None)
        rows = self._rows_at(at)
        design = self._stated_design(periods, confidence_level, rows)
        return self._long_frame(self._only_at(rows, levels), self._only_at(rows, design))

    def report(
        self,
        path: files.PathLike,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        correlation: float | None = None,
        *,
        index_flood: float | None = None,
        aep: Numbers | None = None,
        project: str | None = None,
        site: str | None = None,
        author: str | None = None,
    ) -> None:
        """Write a report to `path`, as `Fit.report` does.

        It is headed by any `project`, `site` and `author`. The other
        arguments are those of `summary`.
        """
        super().report(
            path,
            return_periods,
            confidence_level,
            correlation,
            index_flood,
            aep=aep,
            project=project,
            site=site,
            author=author,
        )

    @_quiet
    def plot(
        self, kind: str = "growth_curve", *, ax: Axes | None = None, confidence_level: float = 0.9
    ) -> Axes:
        """Draw the `kind` "growth_curve", over the pooled data; or the stations' "lmoments".

        The growth curve is also called "return_levels".
        """
        kinds = "growth_curve", "return_levels", "lmoments"
        if check.choice(kind, "kind of plot", kinds) == "lmoments":
            return ratio_diagram(new_axes(ax), self._region)
        correlation = self._correlation_to_use(None)

        def growth_curve(periods: Array) -> RegionalInterval[Reals]:
            return self._return_level(periods, confidence_level, correlation, 1.0)

        return growth_plot(new_axes(ax), self._region, growth_curve)


def regional(
    samples: StationsLike | None = None,
    law: str | None = None,
    n_sim: int = 1000,
    rng: Seed = None,
    *,
    axis: int | None = None,
    dim: str | None = None,
    extreme: Tail | None = None,
    distribution: str | None = None,
    data: StationsLike | None = None,
    min_years: int | None = None,
) -> Region:
    """Fit one growth curve to a region of stations, by L-moments and the index flood method.

    Parameters
    ----------
    samples, data : dict or list of samples, DataFrame or xarray.DataArray
        Annual extremes, or peaks at one rate. Units may differ between stations.
    law, distribution : str
        Of the growth curve: by default "gev"; "gev_min" for minima; "gpd3" for peaks.
    n_sim : int
        Simulated regions, for the tests and for the confidence limits.
    rng : int or numpy.random.Generator
    axis, dim, extreme
        As in `fit_many`.
    min_years : int
        A station with a shorter record is left out, with a warning that names it. So is one that
        has no L-moment ratios: one with fewer than four values, or a constant one.

    Returns
    -------
    Region
        The growth curve, its tests, and each station's return levels and design levels.

    References
    ----------
    Hosking, J. R. M. and Wallis, J. R. (1997). Regional Frequency Analysis: An Approach Based on
    L-Moments. Cambridge University Press.

    Examples
    --------
    >>> floods = np.random.default_rng(1).gumbel(100, 30, (8, 40))
    >>> regional(floods, rng=1).return_level([10, 100]).estimate.shape
    (8, 2)
    """
    samples = check.first_argument(samples, "samples", data)
    law = law_asked(law, distribution)
    asked = None if law is None else find_law(law)
    # A Wakeby distribution needs five L-moments.
    fewest = 5 if asked and asked.name == "wakeby" else 4
    if min_years is not None:
        min_years = check.whole(min_years, "min_years", 1)
    table = as_stations(samples, axis, dim)
    stations = region_samples(table, extreme, fewest, min_years, left_out_of(samples))
    growth_law = asked or find_law(USUAL_LAWS[stations.description.kind])
    if growth_law.logarithmic or growth_law.discrete or "lmom" not in growth_law.methods:
        raise DataError(
            f"a growth curve is fitted to the L-moments of the values, which {growth_law.in_words} "
            f"is not; choose {one_of('law', _GROWTH_LAWS)} as the {named('law')}"
        )
    n_sim = check.whole(n_sim, "n_sim", 20, max(10**8 // (5 * len(stations)), 1000))
    return emit_warnings(Region(stations, growth_law, n_sim, check.seed_of(rng)))
