"""`compare` and its result."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.analyses.compare import report as presenting
from pyhydro.analyses.compare.model import Ranked, rank_laws
from pyhydro.analyses.fit.api import Fit
from pyhydro.base.arguments import Array, Numbers, Seed, choice, floats, whole
from pyhydro.base.axes import new_axes
from pyhydro.base.codes import Code
from pyhydro.base.tabular import frame
from pyhydro.checks.doubts import of_fit
from pyhydro.checks.doubts.case import Case
from pyhydro.checks.doubts.review import (
    among,
    review_levels,
)
from pyhydro.checks.goodness import NAMES
from pyhydro.distributions.law import Law
from pyhydro.distributions.registry import law_asked
from pyhydro.framework.result import Result, emit_warnings
from pyhydro.inference.sample import prepare
from pyhydro.records.door import SampleLike
from pyhydro.records.periods import periods_asked, tail_probability
from pyhydro.report import plots
from pyhydro.report.document import Document

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_quiet = np.errstate(all="ignore")


class Comparison(Result):
    """Distributions ranked by AIC. Get one from `compare`.

    Attributes
    ----------
    fits : dict
        Each distribution's Fit, best first.
    failures : dict
        The reason for each distribution that has no fit.
    warnings : list of Doubt
    """

    def __init__(
        self,
        ranked: list[Ranked],
        failures: dict[str, str],
        periods: Array,
        test: str | None,
        seed: int | None,
    ) -> None:
        self._ranked = ranked
        self._periods = periods
        self._test = test
        self._seed = seed
        self.fits = {entry.result.model.law.name: Fit(entry.result, None) for entry in ranked}
        self.failures = failures
        results = (entry.result for entry in ranked)
        # The table has each distribution's own test of fit.
        cases = {
            r.model.law.title: Case.of(r, ["split_zeros"], [Code.REJECTED_LAW]) for r in results
        }
        of_levels = {
            name: review_levels(case, periods, presenting.levels_of(entry, periods))
            for (name, case), entry in zip(cases.items(), ranked, strict=True)
        }
        rejected = of_fit.of_ranking([entry.pvalue for entry in ranked])
        super().__init__(cases, [*rejected, *among(of_levels)])

    def _describe(self) -> Document:
        found = presenting.document(self._ranked, self.failures, self._periods, self._test)
        return replace(found, recipe=[] if self._seed is None else [("Seed", str(self._seed))])

    def summary(self) -> str:
        return super().summary()

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict()

    def to_frame(self) -> pd.DataFrame:
        """A row for each distribution; those that failed come last, with their reason."""
        with np.errstate(all="ignore"):
            rows = presenting.rows_of(self._ranked, self.failures, self._periods)
        return frame(rows).set_index("law")

    @_quiet
    def plot(self, *, ax: Axes | None = None) -> Axes:
        """Every distribution's return levels, with the observations."""
        results = [entry.result for entry in self._ranked]
        return plots.comparison(new_axes(ax), results, self._periods.max(initial=0))


@_quiet
def compare(
    data: SampleLike,
    laws: Sequence[str | Law] | None = None,
    *,
    return_periods: Numbers | None = None,
    aep: Numbers | None = None,
    test: str | None = "ad",
    n_sim: int = 499,
    rng: Seed = 0,
    extreme: str | None = None,
    events_per_year: float | None = None,
    split_zeros: bool = False,
    distributions: Sequence[str | Law] | None = None,
) -> Comparison:
    """Fits several distributions by likelihood, and ranks them by AIC.

    The comparison also has each one's BIC, goodness of fit and return levels.

    Parameters
    ----------
    data : Record, Series, array_like or Censored
    laws, distributions : list of str
        By default, those that suit the sample: maxima, minima or peaks over a threshold.
    return_periods, aep : array_like
        By default, 10 and 100 years.
    test, n_sim, rng
        As in `Fit.goodness_of_fit`. ``test=None`` leaves out the tests, which take most of the
        time.
    extreme, events_per_year, split_zeros
        As in `fit`.
    """
    laws = law_asked(laws, distributions, "laws")
    sample = prepare(data, extreme, events_per_year, split_zeros)
    test = None if test is None else choice(test, "test", NAMES)
    asked = periods_asked(return_periods, aep, sample.description)
    periods = np.ravel(floats((10, 100) if asked is None else asked, "the return periods"))
    tail_probability(periods, sample.events_per_year)
    ranked, failures = rank_laws(sample, laws, test, whole(n_sim, "n_sim", 19, 10**7), rng)
    return emit_warnings(
        Comparison(ranked, failures, periods, test, rng if isinstance(rng, int) else None)
    )
