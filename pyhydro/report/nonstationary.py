"""A changing law as tables and plots."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.base.messages import figure, listed
from pyhydro.checks import nonstationary as testing
from pyhydro.inference.nonstationary.regression import Regression
from pyhydro.inference.sample import Sample
from pyhydro.report import page, plots
from pyhydro.report.document import HALF, Document, Picture, Section
from pyhydro.report.formatting import Rows, number, probability
from pyhydro.report.summary import METHODS, UNCERTAINTIES, level_heading

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def record_plot(
    ax: Axes, model: Regression, theta: Array, sample: Sample, years: Array | None
) -> Axes:
    label = "Year"
    x = years
    if x is None:
        one = len(model.columns) == 1
        label, x = (
            next(iter(model.columns.items()))
            if one
            else ("Position", np.arange(1.0, len(model.y) + 1))
        )
    order = np.argsort(x)
    (location, scale, shape) = model.laws(theta, model.design)
    ax.plot(x, model.values, "o", markersize=3.5, color=plots.POINTS, label="Observed")
    for period, style in ((2, "-"), (10, "--"), (100, ":")):
        if (q := 1 / (period * sample.events_per_year)) < 1:
            y = model.restored(location + scale * model.base.quantile(q, True, shape))
            ax.plot(x[order], y[order], style, color=plots.LINE, label=f"1 in {period} that year")
    ax.set_ymargin(0.15)
    return plots.finish(
        ax, "Changing quantiles", label, level_heading(sample), ncols=4, loc="upper center"
    )


def residual_plot(ax: Axes, model: Regression, theta: Array) -> Axes:
    u = np.sort(testing.probabilities(model, theta, model.y))
    expected = model.base.base_quantile((np.arange(len(u)) + 0.5) / len(u), False)
    ax.plot(expected, model.base.base_quantile(u, False), "o", markersize=3.5, color=plots.POINTS)
    ax.plot(expected[[0, -1]], expected[[0, -1]], color=plots.LINE)
    return plots.finish(ax, "Residuals", "Expected", "Transformed value")


def _where(at: dict[str, float]) -> str:
    return " at " * bool(at) + ", ".join(f"{name} {figure(v, 6)}" for name, v in at.items())


def _sections(
    data: dict[str, Any], sample: Sample, record: Picture, residuals: Picture
) -> list[Section]:
    """From the plain data of a fit."""
    percent = f"{100 * data['confidence_level']:g}%"
    spread = float(sample.batch.lmoments[1, 0])
    limits = [level_heading(sample), f"Lower {percent}", f"Upper {percent}"]

    def shown(row: dict[str, Any]) -> list[str]:
        return [number(row[key], spread) for key in ("estimate", "lower", "upper")]

    levels: Rows = [[f"{row['return_period']:g}", *shown(row)] for row in data["return_levels"]]
    found = [
        Section(
            f"Return levels{_where(data['at'])}",
            [["Return period (years)", *limits], *levels],
            "Each level has a chance of 1 in T in a year with these covariates. The limits take "
            "the form of the change as right.",
            [record],
            0,
        )
    ]
    if life := data["lifetime_level"]:
        row = [f"{life['first']} to {life['last']}", f"{life['probability']:g}", *shown(life)]
        aside = "The level is passed at least once in those years with that probability."
        found.append(Section("Lifetime level", [["Years", "Probability", *limits], row], aside))
    params = [
        [name, figure(v, 6), figure(data["standard_errors"][name], 3)]
        for name, v in data["params"].items()
    ]
    test = data["test"]
    fit = data["goodness_of_fit"]
    checks = [
        ["Residuals (Anderson-Darling)", number(fit["statistic"]), probability(fit["pvalue"])]
    ]
    if test["df"]:
        checks[:0] = [
            [f"Against the constant law, {how}", number(test["statistic"]), probability(test[key])]
            for how, key in (("by chi-square", "pvalue"), ("by simulation", "pvalue_calibrated"))
        ]
    models = [
        [
            "*" * row["fitted"] + row["law"],
            row["location"] or "-",
            row["scale"] or "-",
            *(f"{row[key]:.1f}".replace("nan", "-") for key in ("aic", "bic")),
            probability(row["pvalue"]),
            row["remark"] or "",
        ]
        for row in data["models"]
    ]
    return [
        *found,
        Section("Parameters", [["Parameter", "Estimate", "Standard error"], *params]),
        Section(
            "Checks",
            [["Test", "Statistic", "p-value"], *checks],
            "In a short record chi-square finds change too readily; trust the simulation.",
            [residuals._replace(size=HALF)],
        ),
        Section(
            "Nested models",
            [["Law", "Location", "Scale", "AIC", "BIC", "p against constant", ""], *models],
            "Best AIC first; the star marks the model fitted.",
            left=3,
        ),
    ]


def document(
    data: dict[str, Any], model: Regression, theta: Array, sample: Sample, years: Array | None
) -> Document:
    span = sample.record._span() if sample.record is not None else None
    how = "profile likelihood" + ", adjusted for a short record" * data["adjust"]
    facts = [
        ["Sample", f"{data['n']} values" + f"; gauged {span}" * bool(span)],
        ["Law", f"{data['law']}, by {METHODS[data['method']]}"],
        ["Location", f"follows {listed(model.location)}" if model.location else "constant"],
        [
            "Scale",
            f"its logarithm follows {listed(model.scale)}" if model.scale else "constant",
        ],
        ["Intervals", how if data["method"] == "ml" else UNCERTAINTIES["bayes"]],
    ]
    if model.threshold is not None:
        facts[2] = [
            "Threshold",
            f"{figure(model.threshold, 6)}, passed at a constant {sample.events_per_year:.3g} "
            "a year",
        ]
    if data["priors"]:
        facts.append(["Priors", ", ".join(f"{n} = {p}" for n, p in data["priors"].items())])
    pictures = (
        Picture(
            "The record, and the levels of each year's own law.",
            lambda ax: record_plot(ax, model, theta, sample, years),
        ),
        Picture(
            "Points on the line agree with the law.",
            partial(residual_plot, model=model, theta=theta),
        ),
    )
    parts = _sections(data, sample, *pictures)
    title = "Frequency analysis under change"
    recipe = [("Seed", str(data["seed"]))]
    found = page.about(page.record_of(sample), title, facts, parts, data["warnings"], recipe)
    found.notes = data["notes"]
    return found
