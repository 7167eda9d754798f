"""Plots of a fit. Each draws on the axes given, and treats every label as plain text."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import special

from pyhydro.base.arguments import Array, Integers, Numbers
from pyhydro.base.axes import ACCENT, LINE, POINTS, finish
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.messages import figure
from pyhydro.distributions.distribution import Distribution
from pyhydro.inference import intervals
from pyhydro.inference.design.levels import cached_predictive
from pyhydro.inference.fitting import Inference
from pyhydro.inference.mcmc import stride_of
from pyhydro.inference.positions import positions_of
from pyhydro.inference.sample import Sample
from pyhydro.inference.titles import UNCERTAINTY_TITLES
from pyhydro.priors import Prior
from pyhydro.records.periods import tail_probability
from pyhydro.report.formatting import with_unit
from pyhydro.report.sample import level_heading

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_POINTS = 2000


def band(ax: Axes, x: Numbers, lower: Numbers, upper: Numbers, label: str) -> None:
    """An interval may be enormous or infinite: it is cut at the frame, and does not set it."""
    low, high = ax.get_ylim()
    reach = high - low
    limits = np.array([lower, upper])
    bottom = max(min(np.nanmin(limits[0], initial=low), low), low - 0.3 * reach)
    top = min(max(np.nanmax(limits[1], initial=high), high), high + 0.8 * reach)
    limits = np.clip(limits, bottom - reach, top + reach)
    ax.fill_between(x, *limits, color=LINE, alpha=0.18, linewidth=0, label=label)
    ax.set_ylim(bottom, top)


def _unit(sample: Sample, label: str) -> str:
    return with_unit(label, sample.description.unit)


def _thinned(n: int) -> Integers:
    """Every point of both tails, and enough of the middle."""
    if n <= _MOST_POINTS:
        return np.arange(n)
    half = np.geomspace(1, n / 2, _MOST_POINTS // 2).astype(int) - 1
    return np.unique(np.concatenate([half, n - 1 - half]))


def _dots(ax: Axes, x: Array | Integers, y: Array, label: str | None = "Observed") -> None:
    shown = _thinned(len(x))
    ax.plot(x[shown], y[shown], "o", markersize=3.5, color=POINTS, label=label, zorder=3)


def paper(periods: Numbers, sample: Sample) -> Any:
    """Gumbel paper for annual maxima, normal paper for minima, and log paper for peaks."""
    q = 1 / (np.asarray(periods) * sample.events_per_year)
    if sample.extreme == "low":
        return -special.ndtri(q)
    return -np.log(-np.log1p(-q)) if sample.events_per_year == 1 else -np.log(q)


def probability_paper(ax: Axes, sample: Sample, longest: float) -> Array:
    """Draws the observations and the axis, and gives the return periods to draw a curve at."""
    values, _, periods = positions_of(sample)
    _dots(ax, paper(periods, sample), values, "Observed (Hazen positions)")
    return period_axis(ax, sample, periods, longest)


def period_axis(ax: Axes, sample: Sample, periods: Array, longest: float) -> Array:
    rate = sample.events_per_year
    longest = max(longest, 1.3 * periods.max(initial=0), 20 / rate)
    shortest = min(periods.min(initial=np.inf) * rate, 1.1)
    ticks = np.array([0.1, 0.5, 1, 1.1, 2, 5, 10, 20, 50, 100, 200, 500, *10.0 ** np.arange(3, 9)])
    ticks = ticks[(ticks * rate > 1.05) & (ticks <= longest) & ((ticks != 1.1) | (rate == 1))]
    if sample.extreme == "low":
        # Normal paper crowds the long periods together.
        ticks = ticks[~np.isin(ticks, (20, 50, 200, 500))]
    ax.set_xticks(paper(ticks, sample), [f"{tick:g}" for tick in ticks])
    odds = np.linspace(np.log(shortest - 1), np.log(longest * rate - 1), 45)
    grid: Array = (1 + np.exp(odds)) / rate
    return grid


def return_levels(
    ax: Axes,
    result: Inference,
    level: float,
    longest: float = 200,
    design_prior: Prior | None = None,
) -> Axes:
    sample = result.sample
    periods = probability_paper(ax, sample, longest)
    # Each point of a band takes a level of every draw, and half of them draw it as smoothly.
    plotted = periods if result.limit_rng is None else periods[::2]
    found = intervals.return_level(result, plotted, level)
    x = paper(plotted, sample)
    ax.plot(x, found.estimate, color=LINE, label=f"Fitted {result.model.law.title}")
    with contextlib.suppress(DataError, FitError):
        some = periods[::4]
        design = cached_predictive(result, design_prior).levels(some, level).estimate
        ax.plot(paper(some, sample), design, "--", color=ACCENT, label="Design level")
    if result.uncertainty != "none":
        label = f"{100 * level:g}% confidence interval ({UNCERTAINTY_TITLES[result.uncertainty]})"
        band(ax, x, found.lower, found.upper, label)
    for bound in np.unique(sample.intervals[np.isinf(sample.intervals).any(axis=1)])[:5]:
        if np.isfinite(bound):
            ax.axhline(bound, color=ACCENT, linestyle=":", label=f"Censoring threshold {bound:g}")
    return finish(ax, "Return levels", "Return period (years)", level_heading(sample))


def comparison(ax: Axes, results: Sequence[Inference], longest: float) -> Axes:
    sample = results[0].sample
    periods = probability_paper(ax, sample, max(longest, 200))
    q = tail_probability(periods, sample.events_per_year)
    for rank, result in enumerate(results):
        law, params = intervals.whole_law(result)
        ax.plot(
            paper(periods, sample),
            law.quantile(q, sample.extreme == "high", *params),
            ("-", "--", "-.", ":")[rank % 4],
            linewidth=2.2 if rank == 0 else 1.2,
            label=f"{rank + 1}. {law.title}",
        )
    return finish(
        ax, "Return levels, by rising AIC", "Return period (years)", level_heading(sample)
    )


def _fitted(result: Inference) -> Distribution:
    return Distribution(*intervals.whole_law(result))


def quantiles(ax: Axes, result: Inference, level: float) -> Axes:
    values, probability, _ = positions_of(result.sample)
    expected = np.asarray(_fitted(result).ppf(probability))
    _dots(ax, expected, values, None)
    ends = [
        function(
            np.concatenate([values, expected]), initial=np.median(expected) if len(values) else 0
        )
        for function in (np.min, np.max)
    ]
    ax.plot(ends, ends, color=LINE)
    return finish(ax, "Quantiles", _unit(result.sample, "Fitted"), _unit(result.sample, "Observed"))


def density(ax: Axes, result: Inference, level: float) -> Axes:
    law = result.model.law
    x = result.sample.exact
    fitted = Distribution(law, result.params)
    low, high = np.asarray(fitted.ppf([0.002, 0.998]))
    low = x.min(initial=low)
    high = x.max(initial=high)
    grid = np.linspace(low, high, 300)[1:]
    bins: Any = min(int(np.sqrt(len(x))) + 2, 60)
    if law.discrete and high - low < 200:
        grid = np.arange(low, high + 1)
        bins = np.arange(low - 0.5, high + 1)
    if x.size:
        label = "Exact values" if result.sample.weights.size else "Observed"
        ax.hist(x, bins, density=True, color="#c9d3dc", edgecolor="white", label=label)
    grid = np.round(grid) if law.discrete else grid
    ax.plot(
        grid,
        fitted.pdf(grid),
        "o" if law.discrete else "-",
        color=LINE,
        label=f"Fitted {law.title}",
    )
    title = "Density, without the zeros" if result.sample.zeros else "Density"
    return finish(ax, title, _unit(result.sample, "Value"), "Density")


def order_statistics(ax: Axes, result: Inference, level: float) -> Axes:
    if result.sample.weights.size:
        raise DataError("censored observations have no ranks, so there is no order-statistic band")
    values = positions_of(result.sample).values
    ranks = _fitted(result).order_statistic_band(len(values), level)
    shown = _thinned(len(values))
    rank, lower, median, upper = (column[shown] for column in ranks)
    ax.fill_between(
        rank, lower, upper, color=LINE, alpha=0.18, linewidth=0, label=f"{100 * level:g}% band"
    )
    ax.plot(rank, median, color=LINE, label="Median")
    _dots(ax, ranks.rank, values)
    return finish(ax, "Order statistics", "Rank", _unit(result.sample, "Value"))


def trace(ax: Axes, result: Inference, level: float) -> Axes:
    """The chains one above another, each scaled to its own range."""
    if result.diagnostics is None:
        raise DataError("a trace needs method='bayes', with its draws")
    stride = stride_of(result.diagnostics.settings)
    chain = result.diagnostics.chain
    labels = []
    steps = np.arange(0, len(chain), max(1, len(chain) // _MOST_POINTS))
    columns = [*dict.fromkeys([*result.model.law.parameters, *result.diagnostics.r_hat])]
    for row, name in enumerate(result.diagnostics.r_hat):
        values = chain[steps, columns.index(name)]
        scaled = (values - values.min()) / (np.ptp(values) or 1) - 0.5
        ax.plot(steps * stride, 0.85 * scaled - row, color=LINE, linewidth=0.4)
        labels.append(f"{name}\n{figure(values.min(), 3)} to\n{figure(values.max(), 3)}")
    ax.set_yticks(-np.arange(len(labels)), labels, fontsize="small")
    ax.axvspan(
        0, result.diagnostics.settings.burn * len(chain) * stride, color="#888888", alpha=0.15
    )
    return finish(ax, "MCMC traces (burn-in shaded)", "Iteration", "")


OF_FIT = {
    "return_levels": return_levels,
    "qq": quantiles,
    "density": density,
    "order_statistics": order_statistics,
    "trace": trace,
}
