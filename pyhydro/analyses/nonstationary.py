"""`nonstationary` and its result."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.analyses.fit import check_sampler
from pyhydro.analyses.result import Outcome, Result, told, write_report
from pyhydro.base import arguments as check
from pyhydro.base.arguments import Array, Numbers, Seed
from pyhydro.base.errors import DataError
from pyhydro.base.tabular import frame
from pyhydro.base.version import __version__
from pyhydro.base.wording import option
from pyhydro.checks import doubts
from pyhydro.checks import nonstationary as testing
from pyhydro.checks.goodness import GoodnessOfFit
from pyhydro.inference import joint
from pyhydro.inference.intervals import Interval, percentiles, tail_probability
from pyhydro.inference.mcmc import MCMC, Diagnostics
from pyhydro.inference.nonstationary import levels
from pyhydro.inference.nonstationary.setting import (
    At,
    Setting,
    checked_priors,
    covariates_at,
    setting,
)
from pyhydro.inference.sample import prepare
from pyhydro.priors import Prior
from pyhydro.records.covariates import YEAR
from pyhydro.records.door import SeriesLike
from pyhydro.report import files, plots, summary
from pyhydro.report import nonstationary as presenting
from pyhydro.report.document import Document
from pyhydro.report.formatting import jsonable

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_quiet = np.errstate(all="ignore")


@dataclass(frozen=True, eq=False, repr=False)
class ConditionalInterval(Interval):
    """An Interval at stated `covariates`, with a standard error. If they are sequences, they run
    along the first axis."""

    standard_error: Any = np.nan
    covariates: dict[str, Array] = field(default_factory=dict)

    def to_frame(self) -> pd.DataFrame:
        names = ("estimate", "lower", "upper", "standard_error")
        at = np.ravel(self.at)
        rows = np.size(self.estimate) // max(len(at), 1)
        columns = {n: np.repeat(v, len(at)) for n, v in self.covariates.items() if len(v) == rows}
        columns |= {name: np.ravel(getattr(self, name)) for name in names}
        return frame(columns, index=np.tile(at, rows)).rename_axis(self._subject)


class Nonstationary(Result):
    """A law that follows covariates. Get one from `nonstationary`.

    Attributes
    ----------
    params : dict
        The coefficients, for the covariates as they were given.
    loglik : float
    law, method : str
    n : int
    draws : array or None
        For "bayes", with its `diagnostics`.
    warnings : list of str
    """

    def __init__(
        self,
        given: Setting,
        method: str,
        priors: dict[str, Prior],
        mcmc: MCMC | None,
        seed: int,
        adjust: bool,
    ) -> None:
        self._model, self._sample, self._covariates = model, sample, _ = given
        self._setting = given
        self._seed = seed
        self._adjust = adjust
        self._priors = priors
        self.law: str = model.law.name
        self.method = method
        self.n = len(model.y)
        self.warnings = doubts.of_sample(sample, can_split=False)
        self.warnings += given.covariates.warnings
        self._theta, height, held = model.maximum
        self._draws: Array | None = None
        self.diagnostics: Diagnostics | None = None
        if method == "bayes":
            height = self._sample_posterior(mcmc)
        self.params = dict(zip(model.names, model.published(self._theta).tolist(), strict=True))
        self.loglik = model.loglik(height)
        self.draws = None if self._draws is None else model.published(self._draws)
        if held and not priors:
            self.warnings.append(
                f"the likelihood of {self.law} has no regular maximum for this sample, so the "
                f"shape is held ({self._theta[-1]:.4g}) and the rest maximised; neither the "
                "estimate nor its intervals are reliable. Try fewer covariates, or gumbel"
            )
        elif self._theta[-1] < -1:
            self.warnings.append(
                f"the shape is {self._theta[-1]:.2f}, a law with no mean; try fewer covariates"
            )
        if self.n < 5 * len(model.names):
            self.warnings.append(
                f"only {self.n} values bear {len(model.names)} parameters; the estimate is fragile"
            )

    def _sample_posterior(self, mcmc: MCMC | None) -> float:
        """Gives the log-likelihood at the mode."""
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
        self.warnings += poor
        return float(model.target({}).heights(self._theta[None, :size])[0])

    def __repr__(self) -> str:
        inside = ", ".join(f"{name}={value:.5g}" for name, value in self.params.items())
        return f"<Nonstationary {self.law} by {self.method}: {inside}>"

    @cached_property
    @_quiet
    def standard_errors(self) -> dict[str, float]:
        """From the observed information, or the posterior. A held shape has NaN."""
        matrix = self._model.affine[0]
        if self.draws is None:
            errors = np.sqrt(np.diag(matrix @ self._model.covariance @ matrix.T))
        else:
            errors = self.draws.std(axis=0, ddof=1)
        return dict(zip(self.params, np.where(errors > 0, errors, np.nan).tolist(), strict=True))

    @cached_property
    def test(self) -> testing.LikelihoodRatio:
        """The likelihood-ratio test against the constant law, by chi-square."""
        return testing.likelihood_ratio(self._model)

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
        """Each value's probability of a less extreme one, under its own law."""
        return testing.probabilities(self._model, self._theta, self._model.y)

    def compare(self) -> pd.DataFrame:
        """The usual nested models, by rising AIC, each tested against its constant law."""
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
        notes: list[str],
    ) -> ConditionalInterval:
        estimate, lower, upper, error = (check.plain(row) for row in np.moveaxis(rows, -1, 0))
        notes = notes + [
            text.partition(";")[0] for text in doubts.impossible_levels(self._sample, estimate)
        ]
        notes += ["the data set no limit on one side"] * bool(np.isinf(rows).any())
        notes += ["a limit is NaN, because the search for it failed"] * bool(
            np.isnan(rows[..., 1:3]).any()
        )
        how = "profile" if self._draws is None else "bayes"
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
        )

    @_quiet
    def _return_level(self, periods: Numbers, at: At, level: float) -> ConditionalInterval:
        level = check.confidence(level)
        sample = self._sample
        q = tail_probability(periods, sample.events_per_year)
        (columns, rows, single, notes) = covariates_at(self._setting, at)
        hazards = np.ravel(-np.log1p(-q) if self._model.threshold is None else q).tolist()
        design = self._model.design_at(columns, rows)
        found = np.array([[self._level(row[None], h, level) for h in hazards] for row in design])
        asked = np.array(check.floats(periods))
        notes += doubts.beyond_record(asked.ravel(), sample.years)
        found = found.reshape(*[rows] * (not single), *q.shape, 4)
        return self._interval(asked, found, level, "return_period", columns, notes)

    def return_level(
        self, return_periods: Numbers, at: At = None, confidence_level: float = 0.9
    ) -> ConditionalInterval:
        """The level with a chance of 1 in T in a year with these covariates: by default, the last
        year's. One that `at` lacks is looked up by year in the table of covariates."""
        return told(self._return_level(return_periods, at, confidence_level))

    @_quiet
    def _lifetime_level(self, probability: Numbers, at: At, level: float) -> ConditionalInterval:
        level = check.confidence(level)
        risks = np.array(check.floats(probability, "the probability"))
        if not ((risks > 0) & (risks < 1)).all():
            raise DataError("the probability must lie between 0 and 1, such as 0.1")
        columns, rows, single, notes = covariates_at(self._setting, at)
        if single:
            raise DataError(
                "a lifetime needs the covariates of each of its years, such as "
                "at={'year': range(2030, 2080)}"
            )
        hazards = -np.log1p(-risks.ravel()) / self._sample.events_per_year
        if self._model.threshold is not None and (hazards >= rows).any():
            raise DataError("with that probability, the level is below the threshold")
        design = self._model.design_at(columns, rows)
        found = np.reshape([self._level(design, h, level) for h in hazards], (*risks.shape, 4))
        return self._interval(risks, found, level, "probability", columns, notes)

    def lifetime_level(
        self, probability: Numbers, at: At, confidence_level: float = 0.9
    ) -> ConditionalInterval:
        """The level that is passed at least once, with this probability, over the years in `at`
        (Rootzén and Katz, 2013)."""
        return told(self._lifetime_level(probability, at, confidence_level))

    def _data(
        self, periods: Numbers | None, at: At, level: float, life: tuple[float, At] | None = None
    ) -> dict[str, Any]:
        sample = self._sample
        model = self._model
        periods = (
            summary.default_periods(sample) if periods is None else np.ravel(check.floats(periods))
        )
        found = self._return_level(periods, at, level)
        keys = ("estimate", "lower", "upper", "standard_error")
        if np.ndim(found.estimate) > 1:
            raise DataError("a summary takes one value for each covariate")
        fit = self.goodness_of_fit(rng=self._seed)
        notes = [*self.warnings, *found.warnings]
        lifetime = None
        if fit.pvalue < 0.05:
            notes.append("the residuals reject this law; try another, or other covariates")
        if life is not None:
            whole = self._lifetime_level(*life, level)
            first, last = whole.covariates[YEAR][[0, -1]].astype(int)
            lifetime = {"probability": life[0], "first": first, "last": last} | {
                k: getattr(whole, k) for k in keys
            }
            notes += whole.warnings
        name, unit = summary.name_and_unit(sample)
        return {
            "format": 1,
            "version": __version__,
            "name": name,
            "unit": unit,
            **{
                key: getattr(self, key)
                for key in ("n", "law", "method", "params", "standard_errors", "loglik")
            },
            "threshold": model.threshold,
            "events_per_year": sample.events_per_year,
            "seed": self._seed,
            "adjust": self._adjust,
            "priors": {name: repr(prior) for name, prior in self._priors.items()},
            "confidence_level": found.confidence_level,
            "at": {name: float(found.covariates[name][0]) for name in model.columns},
            "return_levels": [
                {"return_period": period} | {key: getattr(found, key)[j] for key in keys}
                for j, period in enumerate(found.at)
            ],
            "lifetime_level": lifetime,
            "test": asdict(self.test)
            | {"pvalue_calibrated": self.calibrated_test(rng=self._seed).pvalue},
            "goodness_of_fit": {"test": fit.test, "statistic": fit.statistic, "pvalue": fit.pvalue},
            "models": testing.nested_models(model),
            "warnings": notes,
            "notes": summary.notes_of(sample) + self._covariates.notes,
        }

    def _described(self, data: dict[str, Any]) -> Document:
        return presenting.document(
            data, self._model, self._theta, self._sample, self._covariates.years
        )

    def _presented(self, *options: Any) -> Outcome:
        data = self._data(*options)
        document = self._described(data)
        more = {"unit": data["unit"]} | data["at"]
        rows = [
            row | {"lifetime": None, "probability": None} | more for row in data["return_levels"]
        ]
        if life := data["lifetime_level"]:
            span = {"lifetime": f"{life['first']}-{life['last']}", "unit": data["unit"]}
            rows.append({key: (life | span).get(key) for key in rows[0]})
        return Outcome(
            document.text(), data, rows, data["notes"], data["warnings"], lambda: document
        )

    def _document(
        self, periods: Numbers | None = None, at: At = None, level: float = 0.9
    ) -> Document:
        return self._described(self._data(periods, at, level))

    def summary(
        self, return_periods: Numbers | None = None, at: At = None, confidence_level: float = 0.9
    ) -> str:
        return self._text(return_periods, at, confidence_level)

    def to_dict(
        self, return_periods: Numbers | None = None, at: At = None, confidence_level: float = 0.9
    ) -> dict[str, Any]:
        return dict(jsonable(self._data(return_periods, at, confidence_level)))

    def to_frame(
        self, return_periods: Numbers | None = None, at: At = None, confidence_level: float = 0.9
    ) -> pd.DataFrame:
        """The return levels."""
        periods = (
            summary.default_periods(self._sample) if return_periods is None else return_periods
        )
        return self.return_level(periods, at, confidence_level).to_frame()

    def report(
        self,
        path: files.PathLike,
        return_periods: Numbers | None = None,
        at: At = None,
        confidence_level: float = 0.9,
    ) -> None:
        """Writes one self-contained HTML page."""
        write_report(self._document(return_periods, at, confidence_level), path)

    @_quiet
    def plot(self, kind: str = "series", *, ax: Axes | None = None) -> Axes:
        """Draws the "series" with its changing quantiles, or the "residuals"."""
        if check.choice(kind, "kind of plot", ("series", "residuals")) == "residuals":
            return presenting.residual_plot(plots.new_axes(ax), self._model, self._theta)
        return presenting.record_plot(
            plots.new_axes(ax), self._model, self._theta, self._sample, self._covariates.years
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
    priors: Mapping[str, Prior] | None = None,
    mcmc: MCMC | None = None,
    rng: Seed = None,
    threshold: float | None = None,
    events_per_year: float | None = None,
    extreme: str | None = None,
    adjust: bool = True,
) -> Nonstationary:
    """Fits a law whose location, and the logarithm of whose scale, are linear in covariates.

    Parameters
    ----------
    data : Record, Series or array_like
        Annual extremes, or peaks over a threshold. Neither they nor the covariates need scaling.
    law : {"gev", "gumbel", "glo", "gpd", "gev_min", "gumbel_min"}
        By default "gev"; "gev_min" for minima; "gpd" for peaks.
    covariates : DataFrame or dict
        Matched by year, or by position if either has no years. "year" comes from the record.
    location, scale : list of str
        The covariates of each. By default the location follows the year; for peaks, the scale does.
    method : {"ml", "bayes"}
    priors, mcmc, rng
        For "bayes", as in `fit`. A prior is for a name in `params`.
    threshold, events_per_year, extreme
        By default the record's.
    adjust : bool
        Correct the profile limits for a short record.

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
    sample = prepare(data, extreme, events_per_year, False)
    given = setting(data, sample, law, covariates, location, scale, threshold)
    seed = 0 if rng is None and method == "ml" else check.seed_of(rng)
    checked = checked_priors(given.model, priors or {})
    fitted: Nonstationary = Nonstationary(given, method, checked, mcmc, seed, bool(adjust))._told()
    return fitted
