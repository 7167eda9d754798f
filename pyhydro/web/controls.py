"""The page's controls. Each stands for one flag, so that the page and the command cannot differ."""

from typing import Any, NamedTuple

from pyhydro.laws.registry import all_laws

ANALYSES = {
    "fit": "Frequency analysis",
    "bulletin17c": "Bulletin 17C (United States)",
    "nonstationary": "A law with a trend",
    "regional": "A region of stations",
}
SAMPLES = {"floods": "Floods", "low": "Low flows", "peaks": "Peaks over a threshold"}
#: The analyses that take their sample as `fit` does.
SAMPLED = "fit nonstationary regional"
_EVERY = " ".join(ANALYSES)
_MONTHS = "January February March April May June July August September October November December"


class Control(NamedTuple):
    name: str
    label: str
    #: int, float, str, bool for a tick, or list for a value on each line.
    kind: type = str
    analyses: str = _EVERY
    samples: str = " ".join(SAMPLES)
    hint: str = ""
    #: By value, the label of each choice. The empty value is the default.
    choices: dict[str, str] | None = None
    #: Where it is not the name: the option that the control sets.
    sets: str | None = None

    @property
    def option(self) -> str:
        return self.sets or self.name


def _among(default: str, *values: Any) -> dict[str, str]:
    return {"": default} | {value: value for value in values}


def _law(name: str, analysis: str, *laws: str) -> Control:
    return Control(name, "Law", str, analysis, choices=_among("The usual one", *laws), sets="law")


_METHODS = {"ml": "Maximum likelihood", "bayes": "Bayes"}
#: The one control that is no flag.
TESTED = "tested"
_B = "bulletin17c"
#: By the title of their fold. The first group is always open.
GROUPS: dict[str, list[Control]] = {
    "": [
        Control("per_year", "Peaks a year", float, SAMPLED, "peaks", "3"),
        Control("threshold", "Or a threshold", float, SAMPLED, "peaks"),
        Control("window", "Mean over days", int, SAMPLED, "low", "1"),
        Control("regional_skew", "Regional skew", float, _B, hint="none"),
        Control("regional_skew_mse", "Its mean square error", float, _B),
        Control(
            "perception",
            "Perception thresholds",
            list,
            _B,
            hint="first year, last year, flow",
            sets="threshold",
        ),
        Control("at", "Levels in the year", int, "nonstationary", hint="the last"),
        Control(
            "lifetime", "Life of the structure", str, "nonstationary", hint="such as 2030-2079"
        ),
        Control("index_flood", "Mean flood of an ungauged site", float, "regional", hint="none"),
    ],
    "Span and season": [
        Control("since", "From", str, SAMPLED, hint="year or date"),
        Control("until", "To", str, SAMPLED, hint="year or date"),
        Control("months", "Months", str, SAMPLED, hint="such as 6,7,8"),
        Control(
            "year_start",
            "The year starts in",
            int,
            SAMPLED,
            "floods low",
            choices={str(i) * (i > 1): month for i, month in enumerate(_MONTHS.split(), 1)},
        ),
        Control("days", "Mean over days", int, SAMPLED, "floods", "1", sets="window"),
        Control("total", "Totals, not means (rain)", bool, SAMPLED, "floods"),
        Control(
            "max_missing",
            "Share of a year that may be missing",
            float,
            SAMPLED,
            "floods low",
            "0.1",
        ),
        Control("separation", "Days between peaks", float, SAMPLED, "peaks", "7"),
        Control(
            "events_per_year", "The file holds events, so many a year", float, SAMPLED, "peaks"
        ),
    ],
    "Law and method": [
        _law("law", "fit", *sorted(all_laws())),
        Control(
            "method",
            "Method",
            str,
            "fit",
            choices={"": "L-moments, where they apply", "mom": "Moments"} | _METHODS,
        ),
        Control("split_zeros", "Set the zeros apart", bool, "fit"),
        Control(TESTED, "Test the fit of the other laws (slower)", bool, "fit"),
        _law("trend_law", "nonstationary", "gev", "gumbel", "glo"),
        Control(
            "location",
            "Trend in the location",
            str,
            "nonstationary",
            "floods low",
            choices={"": "Yes", "none": "No"},
        ),
        Control(
            "scale",
            "Trend in the scale",
            str,
            "nonstationary",
            "floods low",
            choices={"": "No", "year": "Yes"},
        ),
        Control(
            "trend_method",
            "Method",
            str,
            "nonstationary",
            choices={"": _METHODS["ml"], "bayes": "Bayes"},
            sets="method",
        ),
        _law(
            "region_law",
            "regional",
            "gev",
            "glo",
            "lognormal3",
            "pearson3",
            "gpd3",
            "kappa",
            "wakeby",
        ),
        Control(
            "skew",
            "Skew",
            str,
            _B,
            choices=_among("Weighted, if there is a regional one", "station", "regional"),
        ),
        Control(
            "weighting",
            "Weighting",
            str,
            _B,
            choices={"": "PeakFQ 7.5's", "bulletin": "The Bulletin's"},
        ),
        Control("low_outlier_threshold", "Low-outlier threshold", float, _B, hint="by the test"),
        Control("interval", "Floods between bounds", list, _B, hint="year, lower flow, upper flow"),
        Control("regulated", "Keep regulated and urban peaks", bool, _B),
        Control("ignore_historic", "Leave out the historic peaks", bool, _B),
    ],
    "History and rating": [
        Control("historical_since", "Floods are known since", int, "fit", "floods", "year"),
        Control("historical_threshold", "If they reached", float, "fit", "floods"),
        Control(
            "historical_floods",
            "Those floods, if not in the file",
            str,
            "fit",
            "floods",
            "such as 950,1200",
        ),
        Control(
            "rating_error",
            "Errors of rating",
            list,
            "fit",
            "floods",
            "1850-1909=triangular(0.8,1.1,1.6)",
        ),
    ],
    "Levels and limits": [
        Control("return_periods", "Return periods", hint="such as 10,100"),
        Control("confidence_level", "Confidence", float, hint="0.9"),
        Control("risk", "Risk over that life", float, "nonstationary", hint="0.1"),
        Control(
            "uncertainty",
            "Intervals",
            str,
            "fit",
            choices=_among(
                "The best for the method", "none", "boot", "pboot", "normal", "pivotal", "profile"
            ),
        ),
        Control(
            "correlation", "Correlation between stations", float, "regional", hint="as measured"
        ),
        Control("n_sim", "Simulations", int, "fit regional", hint="1000"),
        Control("seed", "Seed", int, SAMPLED, hint="1"),
    ],
    "Reading the file": [
        Control("column", "Column"),
        Control("station", "Station"),
        Control("sheet", "Sheet"),
        Control(
            "dayfirst",
            "01/02/2000 is",
            choices={"": "As the file shows", "yes": "1 February", "no": "2 January"},
        ),
        Control(
            "decimal", "Decimal mark", choices={"": "As the file shows", ".": "Point", ",": "Comma"}
        ),
        Control("missing", "Marks for a missing value", list),
        Control(
            "duplicates",
            "For a repeated date",
            choices=_among("Ask", "first", "last", "max", "min", "mean"),
        ),
        Control("wide", "A column for each day or month", bool),
        Control("encoding", "Text encoding"),
    ],
}
CONTROLS = {control.name: control for group in GROUPS.values() for control in group}
#: These belong to one file, and go when another comes.
OF_THE_FILE = (*(control.name for control in GROUPS["Reading the file"]), "file")
