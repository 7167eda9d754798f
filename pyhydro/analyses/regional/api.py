"""`regional` and its result."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.analyses.regional import doubts as checking
from pyhydro.analyses.regional import model as growth
from pyhydro.analyses.regional import pooling, ratios
from pyhydro.analyses.regional.data import Members, members
from pyhydro.analyses.regional.report import Findings, RegionSummary, growth_plot, ratio_diagram
from pyhydro.base import arguments as check
from pyhydro.base.arguments import Array, Numbers, Seed
from pyhydro.base.axes import new_axes
from pyhydro.base.doubt import Doubt, Remedy, about
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.messages import listed
from pyhydro.base.wording import named, one_of
from pyhydro.checks.doubts.case import Case
from pyhydro.checks.doubts.of_levels import exceeded_too_often
from pyhydro.checks.doubts.review import (
    OF_ONE_STATION,
    review_levels,
)
from pyhydro.distributions.kappa import KAPPA
from pyhydro.distributions.law import Law
from pyhydro.distributions.registry import find_law, law_asked
from pyhydro.framework.result import Result, told
from pyhydro.inference.design.levels import Predictive, predictive
from pyhydro.inference.fitting import Inference
from pyhydro.inference.intervals import RegionalInterval
from pyhydro.inference.model import make_model
from pyhydro.priors import Prior
from pyhydro.records.description import USUAL_LAWS
from pyhydro.records.door import StationsLike
from pyhydro.records.periods import tail_probability
from pyhydro.report import files
from pyhydro.report.document import Document
from pyhydro.report.sample import (
    periods_for,
)

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_quiet = np.errstate(all="ignore")
#: The 99% point of chi-square: among many stations, a few pass the 95% point by chance.
_CONFLICT = 6.63
_CORRELATED = 0.2
_OF_A_FRAME = (100,)
_GROWTH_LAWS = ("gev", "glo", "lognormal3", "pearson3", "gpd3", "kappa", "wakeby")


class Region(Result):
    """Stations analysed together. Get one from `regional`.

    Attributes
    ----------
    stations, n, index_floods, discordancy : arrays
        In the order given. The index flood is the mean.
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
    def __init__(self, given: Members, law: Law, n_sim: int, seed: int) -> None:
        self._members = given
        self._law = law
        self._n_sim = n_sim
        self._seed = seed
        self._refits: dict[float, growth.Refits] = {}
        self.stations: np.ndarray = np.fromiter(given.names, object, len(given.names))
        self.n = np.array([len(sample.exact) for sample in given.samples])
        every = np.hstack([ratios.ratios_of(sample.exact[None]) for sample in given.samples])
        self.index_floods: Array = every[0]
        self.ratios: Array = every[1:4].T
        regional = every[1:] @ self.n / self.n.sum()
        self.regional_ratios: Array = regional[:3]
        self._params = growth.fit_curves(law, regional[:, None])[0]
        if not np.isfinite(self._params).all():
            raise FitError(f"no {law.title} growth curve has the region's ratios: {law.refusal()}")
        self.law: str = law.name
        self.params = dict(zip(law.parameters, self._params.tolist(), strict=True))
        self.discordancy = ratios.discordancy(every[1:4])
        self.critical_discordancy = ratios.critical_discordancy(len(self.n))
        self.discordant = self.discordancy > self.critical_discordancy
        tests = ratios.tests(every[1:4], self.n, n_sim, np.random.default_rng([seed, 0]))
        self.kappa = dict(zip(KAPPA.parameters, tests.kappa.tolist(), strict=True))
        self.dispersion: tuple[float, ...] = tuple(tests.observed.tolist())
        self.heterogeneity: tuple[float, ...] = tuple(
            ((tests.observed - tests.expected) / tests.deviation).tolist()
        )
        self.goodness_of_fit = tests.scores
        cases = {
            f"station {name}": Case(sample, law, allowed_for=OF_ONE_STATION)
            for name, sample in zip(given.names, given.samples, strict=True)
        }
        super().__init__(cases, self._own_doubts())

    def _own_doubts(self) -> Iterator[Doubt]:
        yield from checking.of_members(self._members)
        yield from checking.of_discordancy(self._members, self.discordant)
        yield from checking.of_heterogeneity(self.heterogeneity[0])
        yield from checking.of_growth_law(self.law, self.goodness_of_fit)
        if self._law.stands_in(*self._params):
            yield Doubt("stand_in_law", self._law.stand_in)

    @cached_property
    def correlation(self) -> float:
        """The mean correlation between two stations' values in one year; NaN without years."""
        if self._members.years is None:
            return np.nan
        values = [s.given[~np.isnan(s.given)] for s in self._members.samples]
        return ratios.mean_correlation(self._members.years, values)

    @cached_property
    def _rate(self) -> float:
        return float(np.mean([sample.events_per_year for sample in self._members.samples]))

    def _interval(
        self, periods: Numbers, rows: Array, level: float, how: str, notes: list[Doubt]
    ) -> RegionalInterval:
        """From the estimates, limits and errors, each by period or by station and period."""
        at = np.array(check.floats(periods))
        estimate, lower, upper, rmse = (
            check.plain(r.reshape((*r.shape[:-1], *at.shape))) for r in rows
        )
        return RegionalInterval(
            check.plain(at),
            estimate,
            lower,
            upper,
            level,
            how,
            tuple(notes),
            rmse=rmse,
            axes={"station": self.stations} if rows.ndim == 3 else {},
        )

    @_quiet
    def _scaled(
        self, periods: Numbers, level: float, correlation: float, index: float | None
    ) -> RegionalInterval:
        """The curve times an index flood; without one, times each station's own."""
        level = check.confidence(level)
        rho = check.real(correlation, "correlation")
        if not 0 <= rho < 1:
            raise DataError(f"{named('correlation')} must be from 0 to below 1, not {rho:g}")
        q = tail_probability(periods, self._rate).ravel()
        first = self._members.samples[0]
        if rho not in self._refits:
            rng = np.random.default_rng([self._seed, 1])
            self._refits = {
                rho: growth.refits(self._law, self._params, self.n, rho, self._n_sim, rng)
            }
        params, means = self._refits[rho]
        if len(params) < self._n_sim / 10:
            raise FitError(
                f"{self._law.in_words} cannot be refitted to the simulated regions; try another"
            )
        upper = first.extreme == "high"
        curve = self._law.quantile(q, upper, *self._params)
        errors = self._law.quantile(q, upper, *params.T[..., None]) / curve
        if index is None:
            estimate = np.outer(self.index_floods, curve)
            columns = [
                growth.accuracy(e, means * r[:, None], level)
                for e, r in zip(estimate.T, errors.T, strict=True)
            ]
            limits = np.reshape(columns, (len(q), 3, len(self.n))).transpose(1, 2, 0)
        else:
            limits = growth.accuracy(estimate := index * curve, errors, level)
        notes = review_levels(Case(first, self._law), periods, curve, self.n.sum() / self._rate)
        if failed := self._n_sim - len(params):
            text = (
                f"{failed} of {self._n_sim} refits failed; the confidence limits may be too narrow"
            )
            notes.append(Doubt("failed_refits", text))
        if rho == 0 and self.correlation > _CORRELATED:
            remedy = Remedy("correlation", round(min(self.correlation, 0.99), 2))
            text = (
                "the stations' years are correlated, so these confidence limits are too narrow; "
                f"give {remedy}"
            )
            notes.append(Doubt("dependent_stations", text, remedy))
        return self._interval(periods, np.array([estimate, *limits]), level, "pboot", notes)

    def growth_curve(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        correlation: float = 0,
        *,
        aep: Numbers | None = None,
    ) -> RegionalInterval:
        """The level over the index flood. The confidence limits take the region as homogeneous,
        with this correlation between any two stations."""
        periods = self._needed(return_periods, aep)
        return told(self._scaled(periods, confidence_level, correlation, 1.0))

    def return_level(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        correlation: float = 0,
        *,
        index_flood: float | None = None,
        aep: Numbers | None = None,
    ) -> RegionalInterval:
        """Each station's mean times the growth curve, for a `correlation` as in `growth_curve`.

        For an ungauged site it is the curve times `index_flood`, which the confidence limits take
        as exact.
        """
        periods = self._needed(return_periods, aep)
        index = None if index_flood is None else check.positive(index_flood, "index_flood")
        return told(self._scaled(periods, confidence_level, correlation, index))

    @cached_property
    def _fits(self) -> list[Inference]:
        """A distribution with no likelihood, or no shape to pool, gives way to the GEV."""
        law = self._law
        params = self._params
        samples = self._members.samples
        if law.kernel is None or "shape" not in law.parameters:
            law = find_law("gev" if samples[0].extreme == "high" else "gev_min")
            params = np.array([0.0, 1.0, 0.0])
        return [Inference(make_model(law, "ml"), s, params, "none", [], False) for s in samples]

    @cached_property
    @_quiet
    def prior(self) -> Prior:
        """The prior of the GEV shape that the stations make most likely, for `Fit.design_level`."""
        return pooling.pooled_prior(self._fits)

    @_quiet
    def _design(self, periods: Numbers, level: float) -> RegionalInterval:
        level = check.confidence(level)
        count = tail_probability(periods, self._rate).size
        rows = np.full((4, len(self.n), count), np.nan)
        notes = []
        odd = []
        for i, (name, result) in enumerate(zip(self.stations, self._fits, strict=True)):
            try:
                law: Predictive = predictive(result, self.prior)
            except FitError as error:
                notes.append(Doubt("no_result", f"station {name} has no design level: {error}"))
                continue
            found = replace(law, warnings=[]).levels(np.ravel(check.floats(periods)), level)
            rows[:3, i] = found.estimate, found.lower, found.upper
            exceeded = exceeded_too_often(result.sample, found.at, found.estimate, len(self.n))
            notes += [about(f"station {name}", note) for note in (*found.warnings, *exceeded)]
            if law.conflict > _CONFLICT:
                odd.append(name)
        if odd:
            text = (
                f"the records of {listed(odd)} contradict the region's prior of the shape, so "
                "their design levels are doubtful; fit them alone"
            )
            notes.append(Doubt("prior_conflict", text))
        return self._interval(periods, rows, level, "predictive", notes)

    def design_level(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        aep: Numbers | None = None,
    ) -> RegionalInterval:
        """Each station's `Fit.design_level` under the region's prior. It does not assume that the
        region is homogeneous."""
        periods = self._needed(return_periods, aep)
        return told(self._design(periods, confidence_level))

    def _findings(self) -> Findings:
        shared = {name: getattr(self, name) for name in Findings._fields[2:]}
        return Findings(self._members.samples, self._law, **shared)

    def _correlation(self, given: float | None) -> float:
        measured = float(np.clip(np.nan_to_num(self.correlation), 0, 0.99))
        return round(measured, 2) if given is None else given

    def _describe(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        correlation: float | None = None,
        index_flood: float | None = None,
    ) -> Document:
        periods = periods_for(self._members.samples[0], return_periods)
        level = confidence_level
        rho = self._correlation(correlation)
        index = None if index_flood is None else check.positive(index_flood, "index_flood")
        return RegionSummary(
            found=self._findings(),
            growth=self._scaled(periods, level, rho, 1.0),
            levels=self._scaled(periods, level, rho, None),
            design=self._design(periods, level),
            ungauged=None if index is None else self._scaled(periods, level, rho, index),
            prior=self.prior,
            correlation=rho,
            n_sim=self._n_sim,
            seed=self._seed,
            curve=lambda at: self._scaled(at, level, rho, 1.0),
        ).document()

    def __repr__(self) -> str:
        return f"<Region of {len(self.n)} stations, {self.law}: H = {self.heterogeneity[0]:.2f}>"

    def summary(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        correlation: float | None = None,
        *,
        index_flood: float | None = None,
        aep: Numbers | None = None,
    ) -> str:
        """The answer, the growth curve, the stations, the tests and the warnings, as text.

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
        """The summary as plain data, for JSON. The arguments are those of `summary`."""
        return super().to_dict(return_periods, confidence_level, correlation, index_flood, aep=aep)

    def to_frame(
        self,
        return_periods: Numbers | None = _OF_A_FRAME,
        confidence_level: float = 0.9,
        correlation: float | None = None,
        *,
        aep: Numbers | None = None,
    ) -> pd.DataFrame:
        """A row for each station, by default for 100 years and the measured `correlation`."""
        if aep is not None and return_periods is _OF_A_FRAME:
            return_periods = None
        return (
            super()
            .to_frame(return_periods, confidence_level, correlation, aep=aep)
            .set_index("station")
        )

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
        """Draws the `kind` "growth_curve", over the pooled data; or the stations' "lmoments"."""
        if check.choice(kind, "kind of plot", ("growth_curve", "lmoments")) == "lmoments":
            return ratio_diagram(new_axes(ax), self._findings())
        rho = self._correlation(None)
        return growth_plot(
            new_axes(ax),
            self._findings(),
            lambda at: self._scaled(at, confidence_level, rho, 1.0),
        )


def regional(
    samples: StationsLike,
    law: str | None = None,
    n_sim: int = 1000,
    rng: Seed = None,
    *,
    axis: int | None = None,
    dim: str | None = None,
    extreme: str | None = None,
    distribution: str | None = None,
) -> Region:
    """Regional frequency analysis by L-moments, after Hosking and Wallis (1997).

    Parameters
    ----------
    samples : dict or list of samples, DataFrame or xarray.DataArray
        Annual extremes, or peaks at one rate. Units may differ between stations.
    law, distribution : str
        Of the growth curve: by default "gev"; "gev_min" for minima; "gpd3" for peaks.
    n_sim : int
        Simulated regions, for the tests and for the confidence limits.
    rng : int or numpy.random.Generator
    axis, dim, extreme
        As in `fit_many`.

    Examples
    --------
    >>> floods = np.random.default_rng(1).gumbel(100, 30, (8, 40))
    >>> regional(floods, rng=1).return_level([10, 100]).estimate.shape
    (8, 2)
    """
    law = law_asked(law, distribution)
    asked = None if law is None else find_law(law)
    given = members(samples, axis, dim, extreme, 5 if asked and asked.name == "wakeby" else 4)
    found = asked or find_law(USUAL_LAWS[given.samples[0].kind])
    if found.logarithmic or found.discrete or "lmom" not in found.methods:
        raise DataError(
            f"a growth curve is fitted to the L-moments of the values, which {found.in_words} is "
            f"not; choose {one_of('law', _GROWTH_LAWS)}"
        )
    n_sim = check.whole(n_sim, "n_sim", 20, max(10**8 // (5 * len(given.names)), 1000))
    return told(Region(given, found, n_sim, check.seed_of(rng)))
