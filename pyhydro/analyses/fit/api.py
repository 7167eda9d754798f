"""`fit` and its result: the one place that joins inference, checks and reports."""

from __future__ import annotations

import secrets
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, overload

import numpy as np

from pyhydro.analyses.fit import report as presenting
from pyhydro.analyses.fit.doubts import (
    idle_options,
    supported_break,
    weak_findings,
    with_prior_dependence,
)
from pyhydro.analyses.fit.rating import infer_rated
from pyhydro.analyses.fit.summary import Summary, notes_on_profile, stated_design, tail_in_words
from pyhydro.base.arguments import Array, Numbers, Seed, choice, confidence, generator, whole
from pyhydro.base.axes import new_axes
from pyhydro.base.choices import Convention, EstimationMethod, Tail, UncertaintyMethod
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.checks.doubts import of_fit, of_sample
from pyhydro.checks.doubts.case import Case
from pyhydro.checks.doubts.review import (
    reviewed_levels,
    reviewed_periods,
)
from pyhydro.checks.goodness import GoodnessOfFit, goodness_of_fit
from pyhydro.distributions.distribution import Distribution, law_of
from pyhydro.distributions.law import Law
from pyhydro.distributions.registry import law_asked
from pyhydro.framework.result import ResultWithDesignPrior, emit_warnings, with_notes
from pyhydro.inference import intervals
from pyhydro.inference.design.levels import predictive
from pyhydro.inference.fitting import Inference, infer, log_likelihood
from pyhydro.inference.groups import RatingErrors
from pyhydro.inference.intervals import Interval
from pyhydro.inference.mcmc import MCMC, Diagnostics, check_sampler
from pyhydro.inference.model import make_model
from pyhydro.inference.sample import prepare
from pyhydro.priors import Prior
from pyhydro.records.door import SampleLike, SeriesLike, to_record
from pyhydro.report import diagrams, plots
from pyhydro.report.document import Document
from pyhydro.report.sample import (
    periods_for,
    record_of,
)

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_quiet = np.errstate(all="ignore")


class Fit(ResultWithDesignPrior):
    """A fitted distribution, with its return levels and their uncertainty. Get one from `fit`."""

    def __init__(
        self,
        result: Inference,
        seed: int | None,
        own: Iterable[Doubt] = (),
        notes: Iterable[str] = (),
    ) -> None:
        self._case = Case.of(result)
        super().__init__(self._case, own, notes=notes)
        self._result = result
        self._seed = seed

    def __repr__(self) -> str:
        """Return the distribution, the method and the parameters, in one line."""
        inside = ", ".join(f"{name}={value:.5g}" for name, value in self.params.items())
        how = "as given" if self._result.model.is_given else f"by {self.method}"
        return f"<Fit {self.law} {how}: {inside}>"

    @_quiet
    def __str__(self) -> str:
        """Return that line, with the kind of tail."""
        return f"{repr(self).removesuffix('>')}; {tail_in_words(self._result, 0.9)}>"

    @property
    def law(self) -> str:
        """The name of the distribution that was fitted."""
        return self._result.model.law.name

    @property
    def method(self) -> str:
        """The method of estimation that ran, or "given" if every parameter was fixed."""
        return self._result.model.method

    @property
    def uncertainty(self) -> str:
        """The method of the confidence intervals that ran, which is never "auto"."""
        return self._result.uncertainty

    @property
    def params(self) -> dict[str, float]:
        """The estimate of each parameter, by name."""
        return dict(
            zip(self._result.model.law.parameters, self._result.params.tolist(), strict=True)
        )

    @property
    def n(self) -> int:
        """The number of observations, zeros and censored ones included."""
        return self._result.sample.size

    @property
    def extreme(self) -> str:
        """The tail that return levels are taken from, which is "high" or "low"."""
        return self._result.sample.extreme

    @property
    def events_per_year(self) -> float:
        """The rate of peaks, or 1 for annual extremes."""
        return self._result.sample.events_per_year

    @property
    def zero_probability(self) -> float:
        """The mass that split_zeros set apart."""
        return self._result.sample.zero_share

    @property
    def draws(self) -> Array | None:
        """A row for each valid draw and a column for each parameter; None if there are no draws."""
        return None if self._result.draws is None else self._result.draws.copy()

    @property
    def n_failed(self) -> int:
        """The number of draws or refits that failed."""
        return self._result.n_failed

    @property
    def diagnostics(self) -> Diagnostics | None:
        """How well the sampler mixed, for a Bayesian fit; otherwise None."""
        return self._result.diagnostics

    @property
    @_quiet
    def loglik(self) -> float:
        """The log-likelihood at the estimate; -inf if the fit excludes an observed value."""
        return log_likelihood(self._result)

    @cached_property
    def distribution(self) -> Distribution:
        """The fitted distribution, with any mass at zero."""
        return Distribution(*intervals.whole_law(self._result))

    @overload
    def return_level(
        self,
        return_periods: float | None = None,
        confidence_level: float = 0.9,
        *,
        aep: float | None = None,
    ) -> Interval[float]: ...

    @overload
    def return_level(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        aep: Numbers | None = None,
    ) -> Interval[Array]: ...

    @_quiet
    def return_level(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        aep: Numbers | None = None,
    ) -> Interval:
        """The return level, with its confidence limits.

        It is exceeded once in so many years on average; for low extremes, it is not reached that
        often.
        """
        periods = self._needed(return_periods, aep)
        found = intervals.return_level(self._result, periods, confidence_level)
        return emit_warnings(reviewed_levels(self._case, found))

    @overload
    def design_level(
        self,
        return_periods: float | None = None,
        confidence_level: float = 0.9,
        prior: Prior | None = None,
        *,
        aep: float | None = None,
    ) -> Interval[float]: ...

    @overload
    def design_level(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        prior: Prior | None = None,
        *,
        aep: Numbers | None = None,
    ) -> Interval[Array]: ...

    @_quiet
    def design_level(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        prior: Prior | None = None,
        *,
        aep: Numbers | None = None,
    ) -> Interval:
        """The value to design for, which is the predictive or "expected probability" quantile.

        Its chance of being exceeded, averaged over every set of parameters that the record leaves
        possible, is 1 in T.

        The confidence limits are those of the true T-year level under the same prior. `prior` is
        for the GEV shape, and reaches any other distribution through its L-skewness. Unless the
        fit has its own, it is by default normal(-0.05 - 0.65 max(t - 0.2, 0), 0.15) for floods
        whose L-CV is t, normal(-0.05, 0.2) for stages, and normal(0.35, 0.25) for low flows. Two
        or more zeros are split off, whatever the fit did.

        Examples
        --------
        >>> import pyhydro as ph
        >>> levels = fit(ph.example("portpirie"), "gev", rng=1)
        >>> bool(levels.design_level(100).estimate > levels.return_level(100).estimate)
        True
        """
        periods = self._needed(return_periods, aep)
        posterior = predictive(self._result, prior)
        levels = reviewed_levels(self._case, posterior.levels(periods, confidence_level))
        if prior is None:
            levels = with_prior_dependence(self._result, levels, posterior.prior)
        return emit_warnings(levels)

    @overload
    def return_period(self, levels: float, confidence_level: float = 0.9) -> Interval[float]: ...

    @overload
    def return_period(self, levels: Numbers, confidence_level: float = 0.9) -> Interval[Array]: ...

    @_quiet
    def return_period(self, levels: Numbers, confidence_level: float = 0.9) -> Interval:
        """The return period, in years, of each of the `levels`."""
        found = intervals.return_period(self._result, levels, confidence_level)
        return emit_warnings(reviewed_periods(self._case, found))

    @_quiet
    def param_intervals(self, confidence_level: float = 0.9) -> Interval:
        """The parameters, with their confidence limits."""
        return emit_warnings(intervals.parameters(self._result, confidence_level))

    def rating_factors(self, confidence_level: float = 0.9) -> Interval:
        """Return the median factor of each group of `rating_errors`, with its confidence limits."""
        return emit_warnings(intervals.rating_factors(self._result, confidence_level))

    @property
    def rating_draws(self) -> Array | None:
        """The factors that go with `draws`, a column for each group."""
        rated = self._result.rating
        return None if rated is None or rated.draws is None else rated.draws.copy()

    def goodness_of_fit(
        self,
        test: str = "ks",
        *,
        n_sim: int = 999,
        rng: Seed = 0,
        classes: int | Numbers | None = None,
    ) -> GoodnessOfFit:
        """The test "ks", "ad", "cvm" or "chi2", calibrated by refitting simulated samples.

        `classes` is the number of equally likely classes of "chi2", or the values that part your
        own classes. Zeros that were split off are not tested.
        """
        return goodness_of_fit(self._result, test, n_sim, rng, classes)

    def _describe(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        design_prior: Prior | None = None,
    ) -> Document:
        summary = Summary(self._result, return_periods, confidence_level, self._seed, design_prior)
        document = presenting.document(summary)
        changes = [
            *of_sample.change(self._case),
            *supported_break(self._case, summary.tests_of_change),
        ]
        notes = weak_findings(summary.tests_of_change, changes)
        notes += intervals.notes_on_seed(self._result, summary.levels)
        notes += notes_on_profile(self._result)
        notes += summary.design.notes
        return with_notes(replace(document, warnings=[*document.warnings, *changes]), notes)

    def to_frame(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        aep: Numbers | None = None,
    ) -> pd.DataFrame:
        """The return levels and their confidence limits, with a row for each return period."""
        asked = self._asked(return_periods, aep)
        periods = periods_for(self._result.sample, asked)
        return self.return_level(periods, confidence_level).to_frame()

    @_quiet
    def levels_frame(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        aep: Numbers | None = None,
        design_prior: Prior | None = None,
    ) -> pd.DataFrame:
        """Return the return levels and design levels, in the columns that every analysis uses.

        They are return_period, aep, estimate, lower, upper and design_level, which is NaN where a
        fit has none. An analysis of several samples puts its axes before them. `design_prior` is
        the `prior` of `design_level`.
        """
        periods = periods_for(self._result.sample, self._asked(return_periods, aep))
        levels = intervals.return_level(self._result, periods, confidence_level)
        design = stated_design(self._result, periods, confidence_level, design_prior).levels
        return self._long_frame(reviewed_levels(self._case, levels), design)

    @_quiet
    def plot(
        self, kind: str = "return_levels", *, ax: Axes | None = None, confidence_level: float = 0.9
    ) -> Axes:
        """Draws a plot of this `kind`.

        It is "return_levels", "qq", "density", "order_statistics" or "trace"; or, for the sample,
        any kind of `pyhydro.plot`.
        """
        kind = choice(kind, "kind of plot", (*plots.OF_FIT, *diagrams.OF_RECORD))
        if kind in diagrams.OF_RECORD:
            return plot(record_of(self._result.sample), kind, ax=ax)
        return plots.OF_FIT[kind](new_axes(ax), self._result, confidence(confidence_level))


@_quiet
def fit(
    data: SampleLike,
    law: str | Law | Distribution | None = None,
    method: EstimationMethod | None = None,
    uncertainty: UncertaintyMethod = "auto",
    *,
    n_sim: int | None = None,
    rng: Seed = None,
    priors: Mapping[str, Prior] | None = None,
    fixed: Mapping[str, float] | None = None,
    extreme: Tail | None = None,
    events_per_year: float | None = None,
    split_zeros: bool = False,
    mcmc: MCMC | None = None,
    rating_errors: RatingErrors | None = None,
    distribution: str | Law | Distribution | None = None,
    convention: Convention | None = None,
) -> Fit:
    """Fits a distribution to a sample of extremes.

    Parameters
    ----------
    data : Record, Series, array_like or Censored
        Missing values are left out, with a warning. A dated series with several values a year is
        refused, unless its rate of events is known.
    law, distribution : str
        A distribution's name, or the result of `truncated` or `mixture`. By default "gev", with a
        warning for minima and peaks, which other distributions suit better. A `Distribution` is
        taken as it is, with every parameter fixed.
    method : {"mom", "lmom", "ml", "bayes"}
        By default "lmom"; "ml" for censored data, and for a distribution that has no L-moment
        estimator.
    uncertainty : {"auto", "none", "boot", "pboot", "normal", "bayes", "pivotal", "profile"}
        "auto" is "pivotal" for L-moments, "profile" for likelihood and "bayes" for Bayes, and
        "pboot" where those do not apply.
    n_sim : int
        The number of draws, whose percentiles are the limits. For "bayes" it follows from `mcmc`.
        By default `draws` has 1,000 rows, and pivotal limits come from several thousand
        quasi-random draws, as they do for any multiple of 2,048.
    rng : int or numpy.random.Generator
        Without one, a seed is drawn, and `to_dict` and `report` record it.
    priors, fixed : dict
        By parameter name. With "ml", priors penalise the likelihood. With every parameter fixed,
        or the moments that `pyhydro.distribution` takes, nothing is estimated: the result has the
        levels of that distribution, and tests and plots it against the data.
    extreme : {"high", "low"}
        The tail of the return levels; by default the record's, or "high".
    events_per_year : float
        By default the record's rate of peaks, or 1.
    split_zeros : bool
        Give the zeros a probability mass, and fit the distribution to the other values.
    mcmc : MCMC
        The sampler's settings. If they are given, the limits are percentiles of its draws. By
        default they come from importance sampling, which the chain guides.
    rating_errors : RatingErrors
        Unknown factors on groups of observations, sampled with the distribution by "bayes". The
        estimate is that of the flows corrected by each factor's posterior median.
    convention : {"hydro3", "exact"}
        "hydro3" keeps every approximation of HYDRO 3, and its parametric bootstrap as "auto".
        "exact" solves every equation. By default only the approximations that are within 0.001 of
        the shape are kept.

    Raises
    ------
    DataError
        The input is unusable.
    FitError
        There is no valid fit.

    Examples
    --------
    >>> import pyhydro as ph
    >>> levels = fit(ph.example("portpirie"), "gev", "ml").return_level(100, 0.95)
    >>> round(levels.estimate, 3), round(levels.lower, 3), round(levels.upper, 3)
    (4.688, 4.49, 5.261)
    """
    law = law_asked(law, distribution)
    if isinstance(law, Distribution):
        if fixed:
            raise DataError("a Distribution has all its parameters, so none can be fixed")
        fixed = law.params
        law = law_of(law)
    sample = prepare(data, extreme, events_per_year, split_zeros)
    model = make_model(
        "gev" if law is None else law,
        method or ("bayes" if rating_errors else "ml" if sample.weights.size else None),
        fixed,
        priors,
    ).under(convention)
    check_sampler(model.method, mcmc)
    if rng is None and uncertainty != "none" and not model.is_given:
        rng = secrets.randbits(32)
    elif rng is not None and not (type(rng) is int and rng >= 0):
        generator(rng)
    if n_sim is not None:
        n_sim = whole(n_sim, "n_sim", 2, 10**7)
    if rating_errors is None:
        count = None if model.method == "bayes" else n_sim
        result = infer(model, sample, uncertainty, count, rng, mcmc)
    else:
        result = infer_rated(model, sample, rating_errors, uncertainty, rng, mcmc)
    seed = int(rng) if isinstance(rng, int | np.integer) else None
    doubts = of_fit.default_law(sample.description) if law is None else ()
    notes = idle_options(result, method, n_sim is not None, mcmc is not None)
    return emit_warnings(Fit(result, seed, doubts, notes))


@_quiet
def plot(data: SeriesLike, kind: str = "series", *, ax: Axes | None = None) -> Axes:
    """Draws a record.

    The `kind` is "series", with its trend and break; or "lmoments" or "moments" (skewness and
    kurtosis), which place the `data` among the distributions.
    """
    draw = diagrams.OF_RECORD[choice(kind, "kind of plot", diagrams.OF_RECORD)]
    record = to_record(data)
    return draw(new_axes(ax), record)
