"""`nonstationary` and its result."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.analyses.nonstationary import doubts as testing
from pyhydro.analyses.nonstationary import levels
from pyhydro.analyses.nonstationary import report as presenting
from pyhydro.analyses.nonstationary.data import (
    At,
    Setting,
    checked_priors,
    covariates_at,
    held_for_life,
    idle_covariates,
    latest,
    setting,
    span_of_life,
    years_of_life,
)
from pyhydro.analyses.nonstationary.levels import ConditionalInterval, Lifetime, axis_name
from pyhydro.analyses.nonstationary.plots import rate_plot, record_plot, residual_plot
from pyhydro.base import arguments as check
from pyhydro.base.arguments import Array, Numbers, Reals, Seed
from pyhydro.base.axes import new_axes
from pyhydro.base.choices import Tail
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.tabular import frame
from pyhydro.base.wording import named, option
from pyhydro.checks import screening
from pyhydro.checks.doubts.case import Case
from pyhydro.checks.doubts.review import (
    review_levels,
    reviewed_levels,
)
from pyhydro.checks.goodness import GoodnessOfFit
from pyhydro.distributions.registry import law_asked
from pyhydro.framework.result import Result, emit_warnings
from pyhydro.inference import joint
from pyhydro.inference.intervals import percentiles
from pyhydro.inference.mcmc import MCMC, Diagnostics, check_sampler
from pyhydro.inference.monte_carlo import Scheme, monte_carlo_notes
from pyhydro.inference.sample import prepare
from pyhydro.inference.sources import sources_of
from pyhydro.priors import Prior
from pyhydro.records.description import Description
from pyhydro.records.door import SeriesLike
from pyhydro.records.periods import tail_probability
from pyhydro.records.time import ALL_MONTHS, YEAR
from pyhydro.report import files
from pyhydro.report.document import Document
from pyhydro.report.sample import (
    periods_for,
)

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_quiet = np.errstate(all="ignore")
_SIMULATIONS = 999
_USUAL_RISK = 0.1


class Nonstationary(Result):
    """A distribution that follows covariates. Get one from `nonstationary`.

    Attributes
    ----------
    params : dict
        The coefficients, for the covariates as they were given. They have names such as `location`,
        `location_year`, `log_scale`, `log_scale_year`, `log_rate`, `log_rate_year` and `shape`.
    loglik : float
    law, method : str
    n : int
    draws, diagnostics
        As in a `Fit`, for "bayes"; otherwise None.
    warnings : list of Doubt
    notes : list of str
        What was left out or assumed, and how the covariates were matched.
    """

    def __init__(
        self,
        given: Setting,
        method: str,
        priors: dict[str, Prior],
        mcmc: MCMC | None,
        seed: int,
        adjust: bool,
        sources: Sequence[str] = (),
    ) -> None:
        model = self._model = given.model
        sample = self._sample = given.sample
        self._covariates = given.covariates
        self._setting = given
        self._seed = seed
        self._adjust = adjust
        self._priors = priors
        self.law: str = model.law.name
        self.method = method
        self.n = len(model.y)
        own = list(given.covariates.warnings)
        self._theta, height, held = model.maximum
        self._draws: Array | None = None
        self.diagnostics: Diagnostics | None = None
        if method == "bayes":
            own += self._sample_posterior(mcmc)
            height = float(model.target({}).heights(self._theta[None, : len(model.names)])[0])
        self.params = dict(zip(model.names, model.published(self._theta).tolist(), strict=True))
        self.loglik = model.loglik(height)
        self.draws = None if self._draws is None else model.published(self._draws)
        own += testing.doubts(model, self._theta, held=held and not priors)
        own += testing.of_rate(given)
        allowed_for = screening.CHANGES | {Code.REJECTED_LAW}
        if model.rate:
            allowed_for |= {Code.CHANGING_RATE}
        self._case = Case(sample, model.law, allowed_for=allowed_for)
        super().__init__(self._case, own, sources)
        self.notes += given.covariates.notes

    def _sample_posterior(self, mcmc: MCMC | None) -> list[Doubt]:
        model = self._model
        size = len(self._model.names)
        target = model.target(self._priors)
        root = np.eye(size) / (2 * self.n**0.5)
        shape = joint.explore(target, self._theta[:size], root)
        if self._priors:
            self._theta = model.padded(joint.mode(target, shape))
        columns = {n: j for j, n in enumerate(model.names)}
        rng = np.random.default_rng(self._seed)
        draws, self.diagnostics, poor = joint.sample(
            target, shape, model.published, columns, mcmc, rng
        )
        self._draws = model.padded(np.linalg.solve(model.affine[0], (draws - model.affine[1]).T).T)
        return poor

    def __repr__(self) -> str:
        inside = ", ".join(f"{name}={value:.5g}" for name, value in self.params.items())
        return f"<Nonstationary {self.law} by {self.method}: {inside}>"

    __str__ = __repr__

    @cached_property
    @_quiet
    def standard_errors(self) -> dict[str, float]:
        """Those of `params`, from the observed information or the posterior; NaN for a held
        shape."""
        matrix = self._model.affine[0]
        if self.draws is None:
            errors = np.sqrt(np.diag(matrix @ self._model.covariance @ matrix.T))
        else:
            errors = self.draws.std(axis=0, ddof=1)
        return dict(zip(self.params, np.where(errors > 0, errors, np.nan).tolist(), strict=True))

    @cached_property
    def test(self) -> testing.LikelihoodRatio:
        """The likelihood-ratio test against the constant distribution, by chi-square.

        It is NaN if that distribution has no fit.
        """
        try:
            return testing.likelihood_ratio(self._model)
        except FitError:
            return testing.LikelihoodRatio(np.nan, np.nan, testing.degrees_of_freedom(self._model))

    @_quiet
    def calibrated_test(self, *, n_sim: int = 999, rng: Seed = 0) -> testing.LikelihoodRatio:
        """The same test by simulation, which keeps its level in a short record."""
        return testing.calibrated(
            self._model, check.whole(n_sim, "n_sim", 19, 10**7), check.generator(rng)
        )

    @_quiet
    def goodness_of_fit(
        self, test: str = "ad", *, n_sim: int = 999, rng: Seed = 0
    ) -> GoodnessOfFit:
        """The test "ad", "ks" or "cvm" on the residuals of the likelihood fit, calibrated by
        refitting simulated samples."""
        test = check.choice(test, "test", ("ad", "ks", "cvm"))
        count = check.whole(n_sim, "n_sim", 19, 10**7)
        return testing.goodness(self._model, test, count, check.generator(rng))

    @property
    @_quiet
    def residuals(self) -> Array:
        """Each value's probability of a less extreme one, under its own distribution."""
        return testing.probabilities(self._model, self._theta, self._model.y)

    def compare(self) -> pd.DataFrame:
        """The usual nested models, by rising AIC, each tested against its constant distribution."""
        return frame(testing.nested_models(self._model))

    def _level(self, design: Array, hazard: float, confidence: float) -> Array:
        """The estimate, its limits and its standard error."""
        model = self._model
        drawn = self._draws
        estimate = levels.level(model, self._theta[None], design, hazard)[0]
        if drawn is None:
            ends = levels.profile(model, design, hazard, confidence, self._adjust)
            error = levels.standard_error(model, design, hazard)
        else:
            each = levels.level(model, drawn, design, hazard)
            ends = percentiles(each, confidence)
            error = float(each.std(ddof=1))
        found = model.restored(np.array([estimate, *ends[:: model.law.sense]]))
        return np.append(found, error * abs(model.restored(1) - model.restored(0)))

    def _interval(
        self,
        at: Array,
        rows: Array,
        level: float,
        subject: str,
        columns: dict[str, Array],
        notes: list[Doubt],
    ) -> ConditionalInterval:
        estimate, lower, upper, error = (check.plain(row) for row in np.moveaxis(rows, -1, 0))
        if np.isinf(rows).any():
            notes.append(
                Doubt(Code.UNBOUNDED_INTERVAL, "the data set no confidence limit on one side")
            )
        if np.isnan([lower, upper]).any():
            notes.append(
                Doubt(
                    Code.FAILED_LIMIT, "a confidence limit is NaN, because the search for it failed"
                )
            )
        how = "profile" if self._draws is None else "bayes"
        # The covariates of a lifetime's years all go into one level, and so label no axis.
        scenarios = np.size(estimate) // max(at.size, 1)
        axes = {
            axis_name(name): values for name, values in columns.items() if len(values) == scenarios
        }
        return ConditionalInterval(
            check.plain(at),
            estimate,
            lower,
            upper,
            level,
            how,
            tuple(notes),
            subject,
            error,
            columns,
            axes=axes,
        )

    def _annual_hazards(self, periods: Numbers) -> list[float]:
        q = tail_probability(periods, self._sample.events_per_year)
        return list(np.ravel(-np.log1p(-q) if self._model.threshold is None else q).tolist())

    def _lifetime_hazards(self, risks: Reals) -> Array:
        return np.asarray(-np.log1p(-np.ravel(risks)) / self._sample.events_per_year)

    @_quiet
    def _return_level(self, periods: Numbers, at: At, level: float) -> ConditionalInterval:
        level = check.confidence(level)
        sample = self._sample
        hazards = self._annual_hazards(periods)
        (columns, rows, single, notes) = covariates_at(self._setting, at)
        design = self._model.design_at(columns, rows)
        if (fewest := self._model.rates(self._theta, design).min()) <= max(hazards, default=0):
            rate = fewest * sample.events_per_year
            raise DataError(
                f"with these covariates there are {rate:.3g} peaks a year, so a return period "
                f"must be above {1 / rate:.4g} years"
            )
        found = np.array([[self._level(row[None], h, level) for h in hazards] for row in design])
        asked = np.array(check.floats(periods))
        found = found.reshape((*asked.shape, 4) if single else (rows, *asked.shape, 4))
        interval = self._interval(asked, found, level, "return_period", columns, notes)
        return reviewed_levels(self._case, interval)

    def return_level(
        self,
        return_periods: Numbers | None = None,
        at: At = None,
        confidence_level: float = 0.9,
        *,
        aep: Numbers | None = None,
    ) -> ConditionalInterval[Reals]:
        """The level with a chance of 1 in T in a year with these covariates: by default, the last
        year's. One that `at` lacks is looked up by year in the table of covariates."""
        periods = self._needed(return_periods, aep)
        return emit_warnings(self._return_level(periods, at, confidence_level))

    @_quiet
    def _lifetime_level(self, probability: Numbers, at: At, level: float) -> ConditionalInterval:
        level = check.confidence(level)
        risks = np.array(check.floats(probability, "the probability"))
        if not ((risks > 0) & (risks < 1)).all():
            raise DataError("the probability must lie between 0 and 1, such as 0.1")
        columns, rows, single, notes = covariates_at(self._setting, years_of_life(at))
        if single:
            raise DataError(
                "a lifetime needs the covariates of each of its years, such as "
                "at={'year': (2030, 2079)}"
            )
        hazards = self._lifetime_hazards(risks)
        design = self._model.design_at(columns, rows)
        at_threshold = self._model.rates(self._theta, design).sum()
        if self._model.threshold is not None and (hazards >= at_threshold).any():
            raise DataError("with that probability, the level is below the threshold")
        found = np.reshape([self._level(design, h, level) for h in hazards], (*risks.shape, 4))
        notes += review_levels(self._case, (), found[..., 0])
        interval = self._interval(risks, found, level, "probability", columns, notes)
        return replace(interval, years=rows)

    def lifetime_level(
        self, probability: Numbers, at: At, confidence_level: float = 0.9
    ) -> ConditionalInterval[Reals]:
        """The level that is exceeded at least once, with this probability, over the years in `at`
        (Rootzén and Katz, 2013). Two years are the first and the last. The result's `years` says
        how many were taken."""
        return emit_warnings(self._lifetime_level(probability, at, confidence_level))

    def _lifetime(self, lifetime: tuple[int, int], risk: float, at: At, level: float) -> Lifetime:
        first, last = (check.whole(year, "lifetime", -9999, 9999) for year in lifetime)
        years = span_of_life(first, last)
        if not 0 < check.real(risk, "risk") < 1:
            raise DataError(f"{named('risk')} is a probability between 0 and 1, such as 0.1")
        held = held_for_life(self._setting, at, years)
        return Lifetime(first, last, self._lifetime_level(risk, {**held, YEAR: years}, level), held)

    def _periods(self, asked: Numbers | None, at: At) -> Array:
        scenario = covariates_at(self._setting, at)
        design = self._model.design_at(scenario.columns, scenario.rows)
        fewest = min(float(self._model.rates(self._theta, design).min()), 1.0)
        return periods_for(self._sample, asked, fewest)

    def _simulated_tests(self) -> tuple[testing.LikelihoodRatio, GoodnessOfFit, list[str]]:
        """Return a summary's tests by simulation, with a note for any that has no p-value."""
        notes = []
        try:
            calibrated = self.calibrated_test(rng=self._seed)
        except FitError as error:
            calibrated = replace(self.test, pvalue=np.nan)
            notes.append(f"The change could not be tested by simulation: {error}.")
        try:
            goodness = self.goodness_of_fit(rng=self._seed)
        except FitError as error:
            goodness = GoodnessOfFit("ad", np.nan, np.nan, _SIMULATIONS, _SIMULATIONS)
            notes.append(f"The residuals could not be tested: {error}.")
        return calibrated, goodness, notes

    def _notes_on_seed(self, by_period: ConditionalInterval, life: Lifetime | None) -> list[str]:
        """Return a note if the limits of a summary's levels have a large Monte Carlo error."""
        if self._draws is None or self.diagnostics is None:
            return []
        model = self._model
        periods = np.ravel(by_period.at)
        design = model.design_at(by_period.covariates, 1)
        asked = {
            f"{period:g}-year level": (design, hazard)
            for period, hazard in zip(periods, self._annual_hazards(periods), strict=True)
        }
        if life and life.level.years:
            design = model.design_at(life.level.covariates, life.level.years)
            asked["lifetime level"] = design, float(self._lifetime_hazards(life.level.at)[0])
        drawn = {
            name: model.restored(levels.level(model, self._draws, design, hazard))
            for name, (design, hazard) in asked.items()
        }
        scheme = Scheme(self.diagnostics.settings)
        return monte_carlo_notes(drawn, by_period.confidence_level, self.unit, scheme)

    def _describe(
        self,
        return_periods: Numbers | None = None,
        at: At = None,
        confidence_level: float = 0.9,
        lifetime: tuple[int, int] | None = None,
        risk: float = 0.1,
    ) -> Document:
        now = at
        if isinstance(at, Mapping) and YEAR not in at:
            now = {**latest(self._setting), **at}
        found = self._return_level(self._periods(return_periods, now), now, confidence_level)
        if np.ndim(found.estimate) > 1:
            raise DataError("a summary takes one value for each covariate")
        life = None if lifetime is None else self._lifetime(lifetime, risk, at, confidence_level)
        calibrated, goodness, notes = self._simulated_tests()
        if life is None and risk != _USUAL_RISK:
            notes.append(f"Without {named('lifetime')}, {named('risk')} changes nothing.")
        notes += idle_covariates(self._setting, at)
        notes += self._notes_on_seed(found, life)
        warnings = [*found.warnings, *testing.rejected_residuals(goodness)]
        warnings += life.level.warnings if life else ()
        return presenting.NonstationarySummary(
            setting=self._setting,
            theta=self._theta,
            estimate={key: getattr(self, key) for key in presenting.OF_THE_ESTIMATE},
            seed=self._seed,
            adjust=self._adjust,
            priors=self._priors,
            levels=found,
            lifetime=life,
            test=self.test,
            calibrated=calibrated,
            goodness=goodness,
            nested_models=testing.nested_models(self._model),
            warnings=warnings,
            notes=notes,
            draws=0 if self.draws is None else len(self.draws),
        ).document()

    def summary(
        self,
        return_periods: Numbers | None = None,
        at: At = None,
        confidence_level: float = 0.9,
        *,
        lifetime: tuple[int, int] | None = None,
        risk: float = 0.1,
        aep: Numbers | None = None,
    ) -> str:
        """The answer, the return levels, the parameters, the tests and the warnings, as text.

        A covariate that `at` lacks is that of its year, or else has its last value. Given the first
        and last years of a `lifetime`, the summary also has the `lifetime_level` for this `risk`.
        Over those years a covariate follows its table, and is held at `at` only if the table ends.
        """
        return super().summary(return_periods, at, confidence_level, lifetime, risk, aep=aep)

    def to_dict(
        self,
        return_periods: Numbers | None = None,
        at: At = None,
        confidence_level: float = 0.9,
        *,
        lifetime: tuple[int, int] | None = None,
        risk: float = 0.1,
        aep: Numbers | None = None,
    ) -> dict[str, Any]:
        """The summary as plain data, for JSON. The arguments are those of `summary`."""
        return super().to_dict(return_periods, at, confidence_level, lifetime, risk, aep=aep)

    def to_frame(
        self,
        return_periods: Numbers | None = None,
        at: At = None,
        confidence_level: float = 0.9,
        *,
        aep: Numbers | None = None,
    ) -> pd.DataFrame:
        """The return levels, for the covariates in `at`."""
        asked = self._asked(return_periods, aep)
        return self.return_level(self._periods(asked, at), at, confidence_level).to_frame()

    def levels_frame(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        at: At = None,
        aep: Numbers | None = None,
    ) -> pd.DataFrame:
        """Return the levels for the covariates `at`, in the columns of `Fit.levels_frame`.

        The covariates come first. The design_level is NaN, since it needs a `lifetime_level`.
        """
        periods = self._periods(self._asked(return_periods, aep), at)
        return self._long_frame(self._return_level(periods, at, confidence_level), None)

    def report(
        self,
        path: files.PathLike,
        return_periods: Numbers | None = None,
        at: At = None,
        confidence_level: float = 0.9,
        *,
        lifetime: tuple[int, int] | None = None,
        risk: float = 0.1,
        aep: Numbers | None = None,
        project: str | None = None,
        site: str | None = None,
        author: str | None = None,
    ) -> None:
        super().report(
            path,
            return_periods,
            at,
            confidence_level,
            lifetime,
            risk,
            aep=aep,
            project=project,
            site=site,
            author=author,
        )

    @_quiet
    def plot(self, kind: str = "series", *, ax: Axes | None = None) -> Axes:
        """Draw the `kind` "series", "residuals", or the "rate" of peaks.

        The series has the return levels of each year, and is also called "return_levels".
        """
        kind = check.choice(kind, "kind of plot", ("series", "return_levels", "residuals", "rate"))
        if kind == "rate":
            if not self._model.rate:
                raise DataError(f"this model has no changing rate; see {named('rate')}")
            return rate_plot(new_axes(ax), self._model, self._theta)
        if kind == "residuals":
            return residual_plot(new_axes(ax), self._model, self._theta)
        return record_plot(
            new_axes(ax), self._model, self._theta, self._sample, self._covariates.years
        )


def _refuse_other_years(description: Description, year_start: int | None) -> None:
    """A season has its own years, whatever start was asked for."""
    if description.months == ALL_MONTHS and year_start not in (None, description.year_start):
        raise DataError(
            f"these values were taken in years that start in month {description.year_start}, so "
            f"they cannot meet covariates whose years start in month {year_start}; take them from "
            f"the daily record with {option('year_start', year_start)}"
        )


@_quiet
def nonstationary(
    data: SeriesLike,
    law: str | None = None,
    covariates: Any = None,
    location: Sequence[str] | None = None,
    scale: Sequence[str] | None = None,
    method: str = "ml",
    *,
    rate: Sequence[str] | None = None,
    priors: Mapping[str, Prior] | None = None,
    mcmc: MCMC | None = None,
    rng: Seed = None,
    threshold: float | None = None,
    events_per_year: float | None = None,
    extreme: Tail | None = None,
    adjust: bool = True,
    year_start: int | None = None,
    distribution: str | None = None,
) -> Nonstationary:
    """Non-stationary analysis: fits a distribution that follows time or other covariates.

    The location, and the logarithm of the scale, are linear in them.

    Parameters
    ----------
    data : Record, Series or array_like
        Annual extremes, or peaks over a threshold. Neither they nor the covariates need scaling.
    law, distribution : {"gev", "gumbel", "glo", "gpd", "gev_min", "gumbel_min"}
        By default "gev"; "gev_min" for minima; "gpd" for peaks.
    covariates : DataFrame or dict
        Matched by year, or by position if either has no years. A column that runs through the
        record's years is taken as years, whatever its heading. "year" comes from the record.
    location, scale : list of str
        The covariates of each. By default the location follows the year; for peaks, the scale does.
    method : {"ml", "bayes"}
    rate : list of str
        For peaks, the covariates of the logarithm of their rate, which is constant by default.
    priors, mcmc, rng
        For "bayes", as in `fit`. A prior is for a name in `params`.
    threshold, events_per_year, extreme
        By default the record's.
    adjust : bool
        Correct the profile confidence limits for a short record.
    year_start : int
        The first month of the covariates' years, for values that have dates and no years.

    Examples
    --------
    >>> import pyhydro as ph
    >>> bool(nonstationary(ph.example("nile"), "gev").test.pvalue < 0.001)
    True
    """
    method = check.choice(method, "method", ("ml", "bayes"))
    check_sampler(method, mcmc)
    if priors and method != "bayes":
        raise DataError(f"here priors need {option('method', 'bayes')}")
    sample = prepare(data, extreme, events_per_year, threshold=threshold, year_start=year_start)
    if covariates is not None:
        _refuse_other_years(sample.description, year_start)
    given = setting(sample, law_asked(law, distribution), covariates, location, scale, rate)
    if method == "bayes" and not adjust:
        given.covariates.notes.append("A posterior has no profile, so adjust changes nothing.")
    seed = 0 if rng is None and method == "ml" else check.seed_of(rng)
    checked = checked_priors(given.model, priors or {})
    sources = sources_of(covariates.values() if isinstance(covariates, Mapping) else [covariates])
    return emit_warnings(Nonstationary(given, method, checked, mcmc, seed, bool(adjust), sources))
