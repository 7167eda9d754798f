"""`verify` and its result: which known method gave someone's levels or parameters."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.analyses.verify.candidates import candidates_for
from pyhydro.analyses.verify.matching import Trial
from pyhydro.analyses.verify.printed import Claims
from pyhydro.analyses.verify.report import MOST_WORKED, Verdict
from pyhydro.analyses.verify.search import search
from pyhydro.analyses.verify.working import working_of
from pyhydro.base.choices import Tail
from pyhydro.base.codes import Code
from pyhydro.base.errors import DataError
from pyhydro.base.messages import collected, counted
from pyhydro.base.tabular import frame
from pyhydro.base.wording import named
from pyhydro.checks.doubts.case import Case
from pyhydro.checks.doubts.review import review_levels
from pyhydro.distributions.law import Law
from pyhydro.distributions.registry import find_law, law_asked
from pyhydro.framework.result import Result, emit_warnings
from pyhydro.inference.sample import Sample, prepare
from pyhydro.records.door import SampleLike
from pyhydro.report import files
from pyhydro.report.document import Document

if TYPE_CHECKING:
    import pandas as pd

_FEWEST = 4
_MOST = 5000


class Verification(Result):
    """What `verify` found.

    Attributes
    ----------
    agrees : bool
        A known method gives the numbers to their printed digits, and chance would not.
    explanation : str
        Which method; or that the evidence is too thin; or the slip; or where the numbers part.
    chance : float
        How often numbers that are wrong by a few percent would match as well.
    slip : str or None
        The code of the slip that explains numbers which do not agree.
    """

    @np.errstate(all="ignore")
    def __init__(self, sample: Sample, claims: Claims, law: Law | None) -> None:
        # Whether the distribution suits the record is a question for `fit`.
        self._case = Case(sample, law, allowed_for=frozenset({Code.REJECTED_LAW}))
        super().__init__(self._case)
        self._claims = claims
        trial = Trial(sample, claims)
        # A candidate's doubts about its own fit say nothing of whether it was the one used.
        with collected():
            finding = search(trial, candidates_for(law))
            nearest = [finding.best, *finding.in_order[1:MOST_WORKED]]
            workings = [working_of(trial, match) for match in nearest]
        self._verdict = Verdict(trial, finding, workings)
        self.agrees = finding.agrees
        self.explanation = self._verdict.explanation
        self.chance = finding.chance
        self.slip = finding.slip

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """The candidates hold functions, so another process searches again."""
        return Verification, (self._case.sample, self._claims, self._case.law)

    @property
    def matches(self) -> pd.DataFrame:
        """The candidates, nearest first, with what each gives for each of the numbers."""
        return frame(self._verdict.rows())

    @property
    @np.errstate(all="ignore")
    def steps(self) -> pd.DataFrame:
        """The first candidate's working, from the sample's moments to the levels."""
        return frame(self._verdict.steps())

    def _describe(self) -> Document:
        doubts = review_levels(self._case, self._claims.periods, ())
        return replace(self._verdict.document(), warnings=doubts)

    def _in_brief(self) -> str:
        return "a known method agrees" if self.agrees else "no known method is shown to agree"

    def summary(self) -> str:
        """Return the explanation, the nearest candidates and their working, as text."""
        return super().summary()

    def to_dict(self) -> dict[str, Any]:
        """Return the summary as plain data, for JSON."""
        return super().to_dict()

    def to_frame(self) -> pd.DataFrame:
        """Return the `matches`."""
        return self.matches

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


def _require_plain(sample: Sample) -> None:
    x = sample.exact
    if sample.weights.size:
        raise DataError(
            "verify takes exact values; for a study with historical floods, use fit or bulletin17c"
        )
    if not _FEWEST <= len(x) <= _MOST:
        raise DataError(
            f"the sample has {counted(len(x), 'usable value')}, and verify takes {_FEWEST} to "
            f"{_MOST:,}; check the record, and any {named('events_per_year')}"
        )
    if x[0] == x[-1]:
        raise DataError(f"the sample is constant: all {len(x)} values are equal")


@np.errstate(all="ignore")
def verify(
    data: SampleLike,
    law: str | Law | None = None,
    levels: Mapping[float, str | float] | Mapping[str, str | float] | None = None,
    params: Mapping[str, str | float] | Sequence[str | float] | None = None,
    extreme: Tail | None = None,
    *,
    events_per_year: float | None = None,
    split_zeros: bool = False,
    distribution: str | Law | None = None,
) -> Verification:
    """Finds which known method gives someone's levels or parameters from this record.

    Parameters
    ----------
    data : Record, Series or array_like
        The sample that they fitted.
    law, distribution : str
        The distribution that they name. Without it, all are tried.
    levels : dict
        By return period, or by AEP as in "1%". Text keeps its printed digits, as in "4.70".
    params : dict or sequence
        By their own names, or in their program's order. Any known notation will do.
    extreme : {"high", "low"}
        The tail of the levels; by default the record's, or "high".
    events_per_year : float
        By default the record's rate of peaks, or 1.
    split_zeros : bool
        They gave the zeros a probability, and fitted the other values.

    Examples
    --------
    >>> import pyhydro as ph
    >>> coles = {"mu": "3.87475", "sigma": "0.19804", "xi": "-0.05011"}
    >>> found = verify(ph.example("portpirie"), params=coles)
    >>> found.agrees, found.matches["method"][0]
    (True, 'maximum likelihood')
    """
    law = law_asked(law, distribution)
    sample = prepare(data, extreme, events_per_year, split_zeros)
    _require_plain(sample)
    usual_size = float(np.abs(sample.exact).mean())
    claims = Claims.of(levels, params, sample.description, usual_size)
    return emit_warnings(Verification(sample, claims, None if law is None else find_law(law)))
