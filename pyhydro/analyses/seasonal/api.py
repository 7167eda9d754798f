"""`seasonal` and its result."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, overload

import numpy as np

from pyhydro.analyses.fit.api import Fit
from pyhydro.analyses.fit.summary import StatedDesign
from pyhydro.analyses.seasonal.data import Seasons, seasonal_samples
from pyhydro.analyses.seasonal.doubts import dependent_seasons, design_doubts, law_for_minima
from pyhydro.analyses.seasonal.model import LIMIT_DRAWS, AnnualDistribution
from pyhydro.analyses.seasonal.plots import season_plot, whole_year_plot
from pyhydro.analyses.seasonal.report import SeasonalReport
from pyhydro.base.arguments import Array, Numbers, Seed, choice, confidence, seed_of, whole
from pyhydro.base.axes import new_axes
from pyhydro.base.choices import EstimationMethod, UncertaintyMethod
from pyhydro.base.codes import Code
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.idle import idle_notes
from pyhydro.base.messages import listed
from pyhydro.base.wording import named, option
from pyhydro.checks.doubts.case import Case, GroupCase
from pyhydro.checks.doubts.review import reviewed_levels, with_curve_tested
from pyhydro.distributions.law import Law
from pyhydro.distributions.registry import law_asked
from pyhydro.framework.result import ResultWithDesignPrior, emit_warnings, with_notes
from pyhydro.inference.design.levels import Predictive, cached_predictive, predictive, refuse_design
from pyhydro.inference.fitting import Inference, choose_uncertainty, infer
from pyhydro.inference.intervals import Interval
from pyhydro.inference.mcmc import MCMC, check_sampler
from pyhydro.inference.model import Model, make_model
from pyhydro.priors import Prior
from pyhydro.records import door
from pyhydro.records.annual import Rules
from pyhydro.report.document import Document
from pyhydro.report.sample import periods_for

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_quiet = np.errstate(all="ignore")
_PLOTTED_PERIODS = (2, 3, 5, 10, 20, 50, 100, 200)


class Seasonal(ResultWithDesignPrior):
    """A distribution for each season's floods, and the year's from them. Get one from `seasonal`.

    Attributes
    ----------
    fits : dict
        By season, the `Fit` to its maxima.
    seasons : dict or None
        The months of each, unless the maxima came ready made.
    warnings : list of Doubt
    notes : list of str
    """

    def __init__(
        self, seasons: Seasons, fits: dict[str, Inference], seed: int, notes: Sequence[str] = ()
    ) -> None:
        group = GroupCase(seasons.samples, fits=list(fits.values()))
        law = next(iter(fits.values())).model.law
        super().__init__(
            group, [*dependent_seasons(seasons.samples), *law_for_minima(law)], notes=notes
        )
        self._seasons = seasons
        self._seed = seed
        self._distribution = AnnualDistribution(fits)
        self._whole_year = Case(
            seasons.annual,
            law,
            options=frozenset(["design_prior"] if "shape" in law.parameters else []),
            allowed_for=frozenset({Code.WRONG_TAIL}),
        )
        self._shortest_record = min(sample.years for sample in seasons.samples)
        self.fits = {name: Fit(fitted, None) for name, fitted in fits.items()}
        self.seasons = seasons.months
        self.name = seasons.annual.name
        self.unit = seasons.annual.description.unit

    def _in_brief(self) -> str:
        return f"{self._distribution.first.model.law.name} in the seasons {listed(self.fits)}"

    @_quiet
    def _return_level(self, periods: Numbers, confidence_level: float) -> Interval:
        levels = self._distribution.return_level(periods, confidence_level)
        return reviewed_levels(self._whole_year, levels, self._shortest_record)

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

    def return_level(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        aep: Numbers | None = None,
    ) -> Interval:
        """Return the level that the year's largest flood exceeds with a chance of 1 in T."""
        periods = self._needed(return_periods, aep)
        return emit_warnings(self._return_level(periods, confidence_level))

    def _design_level(
        self,
        posteriors: dict[str, Predictive],
        periods: Numbers,
        confidence_level: float,
        with_limits: bool = True,
    ) -> Interval:
        levels = self._distribution.design_level(
            [*posteriors.values()], periods, confidence_level, with_limits
        )
        doubts = design_doubts(self._seasons.samples, posteriors.values())
        levels = replace(levels, warnings=tuple(doubts))
        return reviewed_levels(self._whole_year, levels, self._shortest_record)

    def _posteriors(
        self, posterior_of: Callable[[Inference, Prior | None], Predictive], prior: Prior | None
    ) -> dict[str, Predictive]:
        """Return each season's posterior. An error that is one season's own names it."""
        refuse_design(self._distribution.first.model, prior)
        posteriors = {}
        for name, fitted in self._distribution.fits.items():
            try:
                posteriors[name] = posterior_of(fitted, prior)
            except (DataError, FitError) as error:
                is_dry = np.count_nonzero(fitted.sample.exact) < len(fitted.sample.exact)
                advice = "; join its months to another season, or leave it out" if is_dry else ""
                raise type(error)(f"in the season {name}, {error}{advice}") from None
        return posteriors

    def _stated_design(
        self, periods: Numbers, confidence_level: float, prior: Prior | None = None
    ) -> tuple[StatedDesign, dict[str, Predictive]]:
        """Return the design levels of a summary, and the seasons' posteriors if there are any."""
        try:
            posteriors = self._posteriors(cached_predictive, prior)
        except (DataError, FitError) as error:
            return StatedDesign.refused(error, prior), {}
        design_at = partial(self._design_level, posteriors, confidence_level=confidence_level)
        design = with_curve_tested(design_at(periods), partial(design_at, with_limits=False))
        return StatedDesign(design), posteriors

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
        """Return the whole year's `Fit.design_level`. The `prior` is for each season's shape."""
        periods = self._needed(return_periods, aep)
        posteriors = self._posteriors(predictive, prior)
        return emit_warnings(self._design_level(posteriors, periods, confidence_level))

    def _describe(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        design_prior: Prior | None = None,
    ) -> Document:
        periods = periods_for(self._seasons.annual, return_periods)
        levels = self._return_level(periods, confidence_level)
        design, posteriors = self._stated_design(periods, confidence_level, design_prior)
        document = SeasonalReport(
            seasons=self._seasons,
            distribution=self._distribution,
            levels=levels,
            season_levels=self._distribution.season_levels(periods),
            shares=self._distribution.shares(levels.estimate),
            design=design.levels,
            posteriors=posteriors,
            design_prior=design_prior,
            no_design=design.refusal,
            seed=self._seed,
        ).document()
        return with_notes(document, self._distribution.notes_on_seed(levels))

    def to_frame(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        aep: Numbers | None = None,
    ) -> pd.DataFrame:
        """Return the return levels of the whole year."""
        asked = self._asked(return_periods, aep)
        periods = periods_for(self._seasons.annual, asked)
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
        """Return the whole year's levels, as `Fit.levels_frame` does under a `design_prior`."""
        periods = periods_for(self._seasons.annual, self._asked(return_periods, aep))
        levels = self._return_level(periods, confidence_level)
        design, _ = self._stated_design(periods, confidence_level, design_prior)
        return self._long_frame(levels, design.levels)

    @_quiet
    def plot(
        self,
        season: str | None = None,
        *,
        ax: Axes | None = None,
        confidence_level: float = 0.9,
        kind: str = "return_levels",
    ) -> Axes:
        """Draw the whole year's curve with each season's; or one `season` with its own maxima.

        The only `kind` is "return_levels".
        """
        choice(kind, "kind of plot", ("return_levels",))
        confidence_level = confidence(confidence_level)
        fits = self._distribution.fits
        if season is not None and season in fits:
            return season_plot(new_axes(ax), season, fits[season], confidence_level)
        if season not in (None, kind):
            raise DataError(f"there is no season {season!r}; there are: {listed(fits)}")
        design, _ = self._stated_design(_PLOTTED_PERIODS, confidence_level)
        annual = self._seasons.annual
        return whole_year_plot(
            new_axes(ax), annual, self._distribution, design.levels, confidence_level
        )


def _with_draws(model: Model, uncertainty: str) -> str:
    """Return a method of the limits that draws, since a profile belongs to one season alone."""
    chosen = choose_uncertainty(model, uncertainty)
    if chosen == "profile" and uncertainty != "auto":
        raise DataError(
            "the confidence limits of several seasons need draws; choose another "
            f"{named('uncertainty')}"
        )
    return "pboot" if chosen == "profile" else chosen


@_quiet
def seasonal(
    data: door.StationsLike,
    seasons: Mapping[str, Iterable[int]] | None = None,
    law: str | Law | None = None,
    method: EstimationMethod | None = None,
    uncertainty: UncertaintyMethod = "auto",
    *,
    window: int | str = 1,
    total: bool = False,
    max_missing: float = 0.1,
    split_zeros: bool = False,
    n_sim: int | None = None,
    rng: Seed = None,
    distribution: str | Law | None = None,
    priors: Mapping[str, Prior] | None = None,
    mcmc: MCMC | None = None,
) -> Seasonal:
    """Fit a distribution to each season's maxima. The year's is the product of theirs.

    Parameters
    ----------
    data : Record or Series; or DataFrame or dict
        A daily or finer series; or the maxima themselves, with a column for each season.
    seasons : dict
        For a series, the months of each season, by name. By default there are two: the one that
        has most of the annual maxima, and the rest of the year.
    law, distribution, method, uncertainty, priors, split_zeros, n_sim, mcmc, rng
        As in `fit`, for each season. The confidence limits need draws, so "ml" takes "pboot".
        With `priors`, the method is by default "bayes". The default limits take more draws than
        those of `fit`.
    window, total, max_missing
        As in `Record.annual_maxima`, for each season.

    Returns
    -------
    Seasonal
        The return levels and design levels of the whole year, and each season's `Fit`.

    Examples
    --------
    >>> import pandas as pd
    >>> floods = np.random.default_rng(1).gumbel([100, 60], [10, 40], (50, 2))
    >>> both = seasonal(pd.DataFrame(floods, range(1970, 2020), ["melt", "rain"]), rng=1)
    >>> bool(both.return_level(100).estimate > both.fits["melt"].return_level(100).estimate)
    True
    """
    law = law_asked(law, distribution)
    if priors and method is None:
        method = "bayes"
    model = make_model("gev" if law is None else law, method, priors=priors)
    if model.law.discrete:
        raise DataError(
            f"seasons need a continuous distribution, which {model.law.in_words} is not; use "
            f"{option('law', 'gev')}"
        )
    drawn_by = _with_draws(model, uncertainty)
    check_sampler(model.method, mcmc)
    if n_sim is not None:
        n_sim = whole(n_sim, "n_sim", 2, 10**7)
    count = None if model.method == "bayes" else n_sim
    rules = Rules.of("high", window=window, max_missing=max_missing, total=total)
    sampled = seasonal_samples(data, seasons, rules, split_zeros)
    seed = seed_of(rng)
    generator = np.random.default_rng(seed)
    fits = {}
    for name, sample in zip(sampled.samples.labels, sampled.samples, strict=True):
        try:
            fits[name] = infer(model, sample, drawn_by, count, generator, mcmc)
        except (DataError, FitError) as error:
            raise type(error)(f"the season {name}: {error}") from None
        fits[name].fewest_limit_draws = LIMIT_DRAWS
    is_idle = drawn_by in ("bayes", "none") and n_sim is not None
    notes = idle_notes(
        "these limits take no number of draws",
        n_sim=is_idle,
        mcmc=mcmc is not None and drawn_by == "none",
    )
    return emit_warnings(Seasonal(sampled, fits, seed, notes))
