"""Confidence limits for a threshold that is estimated by the smallest value.

The true threshold lies below that value, where no refit can fall, and the likelihood has a cliff
there. So neither a bootstrap nor the usual profile holds it.

For n exponential values, n times the gap under the smallest, over the unbiased estimate of the
scale, follows F(2, 2n - 2). Near its threshold, a Pareto distribution is exponential with the same
scale, so it takes the same limits.
"""

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.native import FAMILY
from pyhydro.base.wording import named
from pyhydro.inference.design.points import limit_shares
from pyhydro.inference.fitting import Inference


def _is_on_smallest_value(result: Inference) -> bool:
    """Return whether a threshold is the smallest value, in a fit whose method cannot pass that."""
    model = result.model
    if result.uncertainty in ("none", "bayes") or model.method not in ("mom", "ml"):
        return False
    is_pareto = model.law.kernel is not None and model.kernel.family == FAMILY.pareto
    if not is_pareto or "location" not in model.free or not result.sample.exact.size:
        return False
    return bool(result.params[model.law.parameters.index("location")] == result.sample.exact[0])


def has_own_limits(result: Inference) -> bool:
    """Return whether the location takes `threshold_limits`, in place of those of the method."""
    model = result.model
    is_published = model.convention == "hydro3"
    return _is_on_smallest_value(result) and not is_published and "location" not in model.priors


def threshold_limits(result: Inference, level: float) -> Array:
    """Return the lower and upper limits of the threshold, both below the smallest value."""
    sample = result.sample
    smallest = sample.exact[0]
    scale = result.params[result.model.law.parameters.index("scale")]
    # An interval that reaches below the smallest value may hide a smaller, and does not count.
    count = len(sample.exact) + sample.weights[sample.intervals[:, 0] >= smallest].sum()
    hazards = -np.log(limit_shares(level))
    if "scale" in result.model.fixed or count < 2:
        return np.asarray(smallest - scale * hazards / count)
    return np.asarray(smallest - scale * np.expm1(hazards / (count - 1)))


def threshold_doubts(result: Inference) -> list[Doubt]:
    """Return a doubt if the limits of such a threshold are those of the method, and cannot hold."""
    if not _is_on_smallest_value(result) or has_own_limits(result):
        return []
    cause = "convention" if result.model.convention == "hydro3" else "priors"
    text = (
        "the location is the smallest value, and the true threshold lies below it, so its "
        "confidence interval misses far more often than it says; for one that holds, leave out "
        + named(cause)
    )
    return [Doubt(Code.PARAMETER_ON_LIMIT, text, Remedy(cause))]
