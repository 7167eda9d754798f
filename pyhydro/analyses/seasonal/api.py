"""`seasonal` and its result."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from pyhydro.analyses.fit.api import Fit
from pyhydro.analyses.seasonal import data as sampling
from pyhydro.analyses.seasonal.data import Seasons
from pyhydro.analyses.seasonal.doubts import dependent
from pyhydro.analyses.seasonal.model import Product
from pyhydro.analyses.seasonal.report import SeasonalPlots, SeasonalSummary
from pyhydro.base.arguments import Numbers, Seed, confidence, seed_of, whole
from pyhydro.base.axes import new_axes
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.messages import listed
from pyhydro.base.wording import named
from pyhydro.checks import seasons as checking
from pyhydro.checks.doubts.case import Case
from pyhydro.checks.doubts.review import among, reviewed_levels
from pyhydro.distributions.law import Law
from pyhydro.distributions.registry import law_asked
from pyhydro.framework.result import ResultByPeriod, emit_warnings
from pyhydro.inference.design.levels import Predictive, cached_predictive, predictive
from pyhydro.inference.fitting import Inference, choose_uncertainty, infer
from pyhydro.inference.intervals import Interval
from pyhydro.inference.model import Model, make_model
from pyhydro.inference.sample import prepare
from pyhydro.priors import Prior
from pyhydro.records import door, time
from pyhydro.records.annual import Rules
from pyhydro.records.description import KIND_NAMES
from pyhydro.records.record import Record
from pyhydro.records.time import Months
from pyhydro.report.document import Document
from pyhydro.report.sample import periods_for

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_quiet = np.errstate(all="ignore")
_PLOTTED_PERIODS = (2, 3, 5, 10, 20, 50, 100, 200)


class Seasonal(ResultByPeriod):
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

    def __init__(self, seasons: Seasons, fitted: dict[str, Inference], seed: int) -> None:
        self._seasons = seasons
        self._fitted = fitted
        self._seed = seed
        self._product = Product(list(fitted.values()))
        self._years = min(sample.years for sample in seasons.samples.values())
        self.fits = {name: Fit(result, None) for name, result in fitted.items()}
        self.seasons = seasons.months
        self._whole_year = Case(seasons.annual, next(iter(fitted.values())).model.law)
        cases = {name: Case.of(result) for name, result in fitted.items()}
        super().__init__(cases, [*seasons.doubts, *dependent(seasons.samples)])
        self.notes = seasons.notes

    @_quiet
    def _return_level(self, periods: Numbers, level: float) -> Interval:
        found = self._product.return_level(periods, level)
        return reviewed_levels(self._whole_year, found, self._years)

    def return_level(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        aep: Numbers | None = None,
    ) -> Interval:
        """The level that the year's largest flood exceeds with a chance of 1 in T."""
        periods = self._needed(return_periods, aep)
        return emit_warnings(self._return_level(periods, confidence_level))

    def _predictives(self) -> dict[str, Predictive]:
        return {name: cached_predictive(result) for name, result in self._fitted.items()}

    def _design_level(
        self, laws: dict[str, Predictive], periods: Numbers, level: float
    ) -> Interval:
        found = self._product.design_level(list(laws.values()), periods, level)
        own = among({name: law.warnings for name, law in laws.items()})
        return reviewed_levels(self._whole_year, replace(found, warnings=tuple(own)), self._years)

    @_quiet
    def design_level(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        prior: Prior | None = None,
        *,
        aep: Numbers | None = None,
    ) -> Interval:
        """As `Fit.design_level`, for the whole year. The prior is for each season's shape."""
        periods = self._needed(return_periods, aep)
        laws = {name: predictive(result, prior) for name, result in self._fitted.items()}
        return emit_warnings(self._design_level(laws, periods, confidence_level))

    def _describe(
        self, return_periods: Numbers | None = None, confidence_level: float = 0.9
    ) -> Document:
        periods = periods_for(self._seasons.annual, return_periods)
        levels = self._return_level(periods, confidence_level)
        design = None
        prior = None
        no_design = None
        try:
            laws = self._predictives()
        except (DataError, FitError) as error:
            no_design = f"There is no design level: {error}."
        else:
            design = self._design_level(laws, periods, confidence_level)
            prior = next(iter(laws.values())).prior
        return SeasonalSummary(
            seasons=self._seasons,
            fits=self._fitted,
            product=self._product,
            levels=levels,
            design=design,
            prior=prior,
            no_design=no_design,
            seed=self._seed,
        ).document()

    def to_frame(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        aep: Numbers | None = None,
    ) -> pd.DataFrame:
        """The return levels of the whole year."""
        asked = self._asked(return_periods, aep)
        periods = periods_for(self._seasons.annual, asked)
        return self.return_level(periods, confidence_level).to_frame()

    @_quiet
    def plot(
        self, season: str | None = None, *, ax: Axes | None = None, confidence_level: float = 0.9
    ) -> Axes:
        """Draws the whole year's curve with each season's; or one season with its own maxima."""
        level = confidence(confidence_level)
        drawing = SeasonalPlots(self._seasons, self._fitted, self._product)
        if season is None:
            design = None
            with suppress(DataError, FitError):
                design = self._design_level(self._predictives(), _PLOTTED_PERIODS, level)
            return drawing.whole(new_axes(ax), level, design)
        if season not in self._fitted:
            raise DataError(f"there is no season {season!r}; there are: {listed(self._fitted)}")
        return drawing.season(new_axes(ax), season, level)


def _found_in(record: Record, rules: Rules) -> dict[str, Months]:
    """The months that the doubt about two seasons would name."""
    annual = prepare(sampling.maxima_in(record, rules, time.ALL_MONTHS))
    split = checking.best_split(*checking.dated_maxima(annual))
    if split is None:
        raise DataError(
            f"nearly all the annual maxima fall in one season, so give {named('seasons')}, or fit "
            "those maxima as they are"
        )
    return {"usual": split.usual, "other": split.other}


def _seasons_of(
    data: door.StationsLike, seasons: object, rules: Rules, split_zeros: bool
) -> Seasons:
    stations = door.as_stations(data, squeeze=True)
    if len(stations.rows) > 1:
        if seasons is not None or rules != Rules.of("high"):
            raise DataError(
                "these are the maxima of each season already, so they take no months, window or "
                "share of missing days; for those, give one daily record"
            )
        return sampling.of_maxima(stations, split_zeros)
    record = stations.records[0] if stations.records else door.to_record(data)
    if record.kind != "series":
        raise DataError(
            f"these values are {KIND_NAMES[record.kind]}, which lack each season's own largest "
            "flood; give the daily record, or a table of maxima with a column for each season"
        )
    months = sampling.checked_months(_found_in(record, rules) if seasons is None else seasons)
    found = sampling.of_series(record, months, rules, split_zeros)
    if seasons is None:
        found.notes.append("The seasons were chosen from the dates and sizes of the annual maxima.")
    return found


def _with_draws(model: Model, uncertainty: str) -> str:
    """A profile belongs to one season's likelihood, so draws stand in for it."""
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
    method: str | None = None,
    uncertainty: str = "auto",
    *,
    window: int | str = 1,
    total: bool = False,
    max_missing: float = 0.1,
    split_zeros: bool = False,
    n_sim: int = 1000,
    rng: Seed = None,
    distribution: str | Law | None = None,
) -> Seasonal:
    """Fits a distribution to each season's maxima. The year's is the product of theirs.

    Parameters
    ----------
    data : Record or Series; or DataFrame or dict
        A daily or finer series; or the maxima themselves, with a column for each season.
    seasons : dict
        For a series, the months of each season, by name. By default there are two: the one that
        has most of the annual maxima, and the rest of the year.
    law, distribution, method, uncertainty, split_zeros, n_sim, rng
        As in `fit`, for each season. The confidence limits need draws, so "ml" takes "pboot".
    window, total, max_missing
        As in `Record.annual_maxima`, for each season.

    Examples
    --------
    >>> import pandas as pd
    >>> floods = np.random.default_rng(1).gumbel([100, 60], [10, 40], (50, 2))
    >>> both = seasonal(pd.DataFrame(floods, range(1970, 2020), ["melt", "rain"]), rng=1)
    >>> bool(both.return_level(100).estimate > both.fits["melt"].return_level(100).estimate)
    True
    """
    law = law_asked(law, distribution)
    model = make_model("gev" if law is None else law, method)
    if model.law.discrete:
        raise DataError(
            f"seasons need a continuous distribution, which {model.law.in_words} is not"
        )
    uncertainty = _with_draws(model, uncertainty)
    n_sim = whole(n_sim, "n_sim", 2, 10**7)
    rules = Rules.of("high", window=window, max_missing=max_missing, total=total)
    found = _seasons_of(data, seasons, rules, split_zeros)
    seed = seed_of(rng)
    generator = np.random.default_rng(seed)
    fitted = {}
    for name, sample in found.samples.items():
        try:
            fitted[name] = infer(model, sample, uncertainty, n_sim, generator)
        except (DataError, FitError) as error:
            raise type(error)(f"the season {name}: {error}") from None
    return emit_warnings(Seasonal(found, fitted, seed))
