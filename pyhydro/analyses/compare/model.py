"""Fits several distributions by likelihood, and ranks them."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pyhydro.base.arguments import Array, Seed, generator
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.messages import collected
from pyhydro.checks.goodness import goodness_of_fit
from pyhydro.distributions.law import Law
from pyhydro.distributions.registry import find_law
from pyhydro.inference.fitting import Inference, infer, log_likelihood
from pyhydro.inference.intervals import whole_law
from pyhydro.inference.model import make_model
from pyhydro.inference.sample import Sample
from pyhydro.records.description import Kind
from pyhydro.records.periods import tail_probability

_EITHER = ("lognormal", "lognormal3", "pearson3", "logpearson3", "normal")
_SUITED: dict[Kind, tuple[str, ...]] = {
    "maxima": ("gev", "gumbel", "glo", *_EITHER),
    "minima": ("gev_min", "gumbel_min", *_EITHER),
    "peaks": ("gpd3", "exponential2", "goodrich", "pearson3", "lognormal3"),
}


class Ranked(NamedTuple):
    result: Inference
    loglik: float
    aic: float
    bic: float
    #: NaN for censored data, or without a test.
    pvalue: float
    #: The papers' p-value, which only Kolmogorov-Smirnov and χ² have.
    pvalue_nominal: float | None = None
    #: The simulated samples that the p-value rests on.
    n_sim: int | None = None


def rank_laws(
    sample: Sample, laws: Sequence[str | Law] | None, test: str | None, n_sim: int, rng: Seed
) -> tuple[list[Ranked], dict[str, str]]:
    """The fits by rising AIC, and the reason for each distribution that has none."""
    threshold = sample.description.threshold
    names = _SUITED[sample.kind] if laws is None else laws
    if isinstance(names, str) or not isinstance(names, Iterable):
        names = [names]
    found = list({law.name: law for law in map(find_law, names)}.values())
    if len({law.discrete or law.massed for law in found}) != 1:
        raise DataError(
            "compare needs one distribution or more, and cannot rank a density against a mass"
        )
    ranked = []
    failures = {}
    seed = int(generator(rng).integers(2**63))
    for law in found:
        known = threshold is not None and law.name in _SUITED["peaks"]
        try:
            model = make_model(law, "ml", {"location": threshold} if known else None)
            result = infer(model, sample, "auto" if law.kernel else "none", n_sim, seed)
            if result.held:
                raise FitError("its likelihood has no regular maximum for this sample")
        except (DataError, FitError) as error:
            failures[law.name] = error
            continue
        outcome = None
        if test and not sample.weights.size:
            with collected() as caught:
                try:
                    outcome = goodness_of_fit(result, test, n_sim, seed)
                except FitError as error:
                    result.warnings.append(Doubt(Code.FAILED_REFITS, str(error)))
            result.warnings += caught
        loglik = log_likelihood(result)
        k = len(model.free) + bool(sample.zeros)
        aic = 2 * (k - loglik)
        bic = k * math.log(sample.size) - 2 * loglik
        entry = Ranked(result, loglik, aic, bic, math.nan)
        if outcome is not None:
            entry = entry._replace(
                pvalue=outcome.pvalue,
                pvalue_nominal=outcome.pvalue_nominal,
                n_sim=outcome.n_sim - outcome.n_failed,
            )
        ranked.append(entry)
    if not ranked:
        first = failures[found[0].name]
        raise type(first)(f"no distribution could be fitted; for {found[0].in_words}: {first}")
    return sorted(ranked, key=lambda entry: entry.aic), {k: str(v) for k, v in failures.items()}


def return_levels(fitted: Inference, periods: Array) -> Array:
    """Return a fit's estimates at these return periods, without their limits."""
    law, params = whole_law(fitted)
    chances = tail_probability(periods, fitted.sample.events_per_year)
    levels: Array = law.quantile(chances, fitted.sample.extreme == "high", *params)
    return levels
