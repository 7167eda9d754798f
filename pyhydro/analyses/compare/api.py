"""`compare` and its result."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.analyses.compare import report as presenting
from pyhydro.analyses.compare.model import Ranked, rank_laws, return_levels
from pyhydro.analyses.fit.api import Fit
from pyhydro.base.arguments import Array, Numbers, Seed, choice, floats, whole
from pyhydro.base.axes import new_axes
from pyhydro.base.choices import Tail
from pyhydro.base.codes import Code
from pyhydro.base.idle import idle_notes
from pyhydro.base.messages import collected, warn_of
from pyhydro.base.tabular import frame
from pyhydro.checks.doubts import of_fit
from pyhydro.checks.doubts.case import Case
from pyhydro.checks.doubts.review import (
    among,
    review_levels,
)
from pyhydro.checks.goodness import NAMES
from pyhydro.distributions.law import Law
from pyhydro.distributions.registry import law_asked, title_of
from pyhydro.framework.result import Result, emit_warnings
from pyhydro.inference import intervals
from pyhydro.inference.sample import prepare
from pyhydro.records.door import SampleLike
from pyhydro.records.periods import periods_asked, tail_probability
from pyhydro.report import files, plots
from pyhydro.report.answer import Answer
from pyhydro.report.document import Document
from pyhydro.report.formatting import number

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_USUAL_TEST = "ad"
_USUAL_SIMULATIONS = 499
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
        notes: Iterable[str] = (),
    ) -> None:
        self._ranked = ranked
        self._periods = periods
        self._test = test
        self._seed = seed
        self.fits = {entry.result.model.law.name: Fit(entry.result, None) for entry in ranked}
        self.failures = failures
        results = [entry.result for entry in ranked]
        self._levels = np.array([return_levels(result, periods) for result in results])
        # The table has each distribution's own test of fit.
        cases = {
            r.model.law.title: Case.of(r, ["split_zeros"], [Code.REJECTED_LAW]) for r in results
        }
        of_levels = {
            name: review_levels(case, periods, levels)
            for (name, case), levels in zip(cases.items(), self._levels, strict=True)
        }
        rejected = of_fit.of_ranking([entry.pvalue for entry in ranked])
        super().__init__(cases, [*rejected, *among(of_levels)], notes=notes)

    def _in_brief(self) -> str:
        return f"{len(self.fits)} fitted, and {next(iter(self.fits))} ranks first"

    def _describe(self) -> Document:
        periods = self._periods
        stated = None
        if periods.size:
            period = periods[[Answer(self._description, number).place(periods)]]
            stated = intervals.return_level(self._ranked[0].result, period, presenting.CONFIDENCE)
        document = presenting.document(
            self._ranked, self.failures, periods, self._levels, stated, self._test
        )
        return replace(
            document,
            recipe=[] if self._seed is None else [("Seed", str(self._seed))],
            is_random=any(
                entry.n_sim or entry.result.draws is not None for entry in self._ranked[:1]
            ),
        )

    def summary(self) -> str:
        """Return the answer, the ranking and the warnings, as text."""
        return super().summary()

    def to_dict(self) -> dict[str, Any]:
        """Return the summary as plain data, for JSON."""
        return super().to_dict()

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each distribution. Those that failed come last, with their reason."""
        rows = presenting.rows_of(self._ranked, self.failures, self._periods, self._levels)
        return frame(rows).set_index("law")

    def levels_frame(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        aep: Numbers | None = None,
    ) -> pd.DataFrame:
        """Return the `Fit.levels_frame` of each distribution that has a fit, after its name.

        By default it has the comparison's own return periods.
        """
        import pandas as pd

        asked = self._asked(return_periods, aep)
        periods = self._periods if asked is None else asked
        frames = {}
        doubts = {}
        for law, fitted in self.fits.items():
            with collected() as raised:
                frames[law] = fitted.levels_frame(periods, confidence_level)
            doubts[title_of(law)] = raised
        warn_of(among(doubts))
        return pd.concat(frames, names=["law"]).reset_index("law").reset_index(drop=True)

    def report(
        self,
        path: files.PathLike,
        *,
        project: str | None = None,
        site: str | None = None,
        author: str | None = None,
    ) -> None:
        """Write a report to `path`, headed by any `project`, `site` and `author`."""
        super().report(path, project=project, site=site, author=author)

    @_quiet
    def plot(self, kind: str = "return_levels", *, ax: Axes | None = None) -> Axes:
        """Draw every distribution's return levels, which is the only `kind`, with the record."""
        choice(kind, "kind of plot", ("return_levels",))
        results = [entry.result for entry in self._ranked]
        return plots.comparison(new_axes(ax), results, self._periods.max(initial=0))


@_quiet
def compare(
    data: SampleLike,
    laws: Sequence[str | Law] | None = None,
    *,
    return_periods: Numbers | None = None,
    aep: Numbers | None = None,
    test: str | None = _USUAL_TEST,
    n_sim: int = _USUAL_SIMULATIONS,
    rng: Seed = 0,
    extreme: Tail | None = None,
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
    notes = []
    if sample.weights.size:
        reason = "A censored sample has no test of fit"
        notes += idle_notes(reason, test=test != _USUAL_TEST, n_sim=n_sim != _USUAL_SIMULATIONS)
    elif test is None and all(entry.result.draws is None for entry in ranked):
        notes += idle_notes("No test of fit is run", n_sim=n_sim != _USUAL_SIMULATIONS)
    seed = rng if isinstance(rng, int) else None
    return emit_warnings(Comparison(ranked, failures, periods, test, seed, notes))
