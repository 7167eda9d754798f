"""What an analysis puts before the review."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from pyhydro.distributions.law import Law
from pyhydro.inference.fitting import Inference
from pyhydro.inference.sample import Sample
from pyhydro.inference.samples import Samples


@dataclass(frozen=True)
class Case:
    """A sample, and as much of its fit as the analysis has."""

    sample: Sample
    law: Law | None = None
    #: Where the analysis fits one constant distribution to this sample.
    fitted: Inference | None = None
    #: The options of the analysis that a doubt may advise, beside those of sampling.
    options: frozenset[str] = frozenset()
    #: The codes of the doubts whose cause the analysis itself allows for.
    allowed_for: frozenset[str] = frozenset()
    #: The number of samples that are reviewed together. The tests are stricter in proportion, so
    #: that a false alarm is no more common among them all than for one alone.
    among: int = 1

    @property
    def tests_shared_by(self) -> int:
        """What the level of a summary's tests is divided by.

        Peaks are also tested for their rate and against their annual maxima, and so count twice.
        """
        return self.among * (2 if self.sample.kind == "peaks" else 1)

    @classmethod
    def of(
        cls,
        fitted: Inference,
        options: Iterable[str] = ("law", "split_zeros"),
        allowed_for: Iterable[str] = (),
    ) -> Case:
        """Return the case of one constant distribution that was fitted to its sample."""
        if "shape" in fitted.model.free:
            options = *options, "design_prior"
        return cls(
            fitted.sample, fitted.model.law, fitted, frozenset(options), frozenset(allowed_for)
        )


@dataclass(frozen=True)
class GroupCase:
    """Several samples, and as much of their fit as the analysis has."""

    samples: Samples
    law: Law | None = None
    #: Where each member has a fit of its own, it is reviewed as `fit` would review it. Otherwise
    #: the members are pooled in one model, and are tested for a change together.
    fits: Sequence[Inference] | None = None
    #: The codes of the doubts whose cause the analysis itself allows for.
    allowed_for: frozenset[str] = frozenset()
    #: The places of pooled members that may well change while the others do not.
    apart: Sequence[int] = ()
