"""The analyses that the contract is run on."""

from typing import NamedTuple

import pyhydro as ph


class Analysis(NamedTuple):
    name: str
    kinds: tuple
    several: bool = False

    @property
    def function(self):
        return getattr(ph, self.name)


SAMPLES = ("maxima", "minima", "peaks")
ANALYSES = [
    Analysis("fit", SAMPLES),
    Analysis("compare", SAMPLES),
    Analysis("nonstationary", SAMPLES),
    Analysis("regional", SAMPLES, several=True),
    Analysis("bulletin17c", ("maxima",)),
    Analysis("thresholds", ("series", "peaks")),
]


def quick_options(analysis):
    return {"n_sim": 50} if analysis.name in ("compare", "regional") else {}


def arguments_for(analysis, sample):
    found = quick_options(analysis) | ({} if analysis.name == "bulletin17c" else {"rng": 1})
    if analysis.name == "fit" and sample.threshold is not None:
        return found | {"law": "gpd3", "fixed": {"location": sample.threshold}}
    if analysis.name == "fit" and sample.extreme == "low":
        return found | {"law": "gev_min"}
    return found


def on_the_page(analysis):
    return analysis.name not in ("compare", "thresholds")


def flags_for(analysis, kind, threshold):
    """The flags, and the page's choices, that take this kind of sample from a daily file."""
    flags, choices = [], {}
    if kind == "minima":
        flags, choices = ["--extreme", "low"], {"sample": "low"}
    if kind == "peaks":
        flags, choices = ["--threshold", threshold], {"sample": "peaks", "threshold": threshold}
    for name, value in quick_options(analysis).items():
        flags += [f"--{name.replace('_', '-')}", value]
        choices[name] = value
    return flags, choices
