"""The choices that a face offers, in groups. A field is a flag, and a control on the page.

Nothing heavy is imported here, so that help comes at once.
"""

from dataclasses import dataclass
from enum import StrEnum
from typing import Annotated, ClassVar, NamedTuple


class Help(NamedTuple):
    text: str
    metavar: str | None = None
    #: Where the flag is not simply the field's name.
    flags: str | None = None


class Extreme(StrEnum):
    HIGH = "high"
    LOW = "low"


Seed = Annotated[int, Help("The seed, fixed so that a file always gives the same answer.")]
Periods = Annotated[str | None, Help("Return periods in years.", "T,T,...")]
Confidence = Annotated[float, Help("Of the intervals.")]
SplitZeros = Annotated[bool, Help("Give the zeros a probability mass.")]
Assignments = list[str] | None


@dataclass
class Reading:
    TITLE: ClassVar = "Reading the file (needed only where an error asks)"

    column: Annotated[str | None, Help("The column of values: a name, or a position from 1.")] = (
        None
    )
    station: Annotated[str | None, Help("One station of several, by name or number.")] = None
    sheet: Annotated[str | None, Help("The worksheet: a name, or a position from 1.")] = None
    dayfirst: Annotated[
        bool | None, Help("The order in 01/02/2000.", flags="--dayfirst/--monthfirst")
    ] = None
    decimal: Annotated[str | None, Help("The decimal mark: . or ,")] = None
    missing: Annotated[
        list[str] | None, Help("Another mark for a missing value; may be repeated.")
    ] = None
    duplicates: Annotated[
        str | None, Help("For a repeated date: first, last, max, min or mean.")
    ] = None
    wide: Annotated[bool, Help("The table has a column for each day or month.")] = False
    encoding: Annotated[str | None, Help("The text encoding.")] = None


@dataclass
class Span:
    TITLE: ClassVar = "Choosing the sample"

    since: Annotated[str | None, Help("The first year or date to use.", "YEAR")] = None
    until: Annotated[str | None, Help("The last year or date to use.", "YEAR")] = None
    months: Annotated[str | None, Help("A season, such as 6,7,8.", "M,M,...")] = None


@dataclass
class Annual(Span):
    year_start: Annotated[int, Help("The first month of the water year.")] = 1
    window: Annotated[int, Help("Take means over this many days first.")] = 1
    total: Annotated[bool, Help("Take sums over the window, as for rain.")] = False
    max_missing: Annotated[float, Help("Leave out a year that lacks more than this fraction.")] = (
        0.1
    )


@dataclass
class Independence:
    TITLE: ClassVar = "Peaks over a threshold"

    separation: Annotated[float, Help("The days between independent peaks; 0 for every value.")] = 7
    trough: Annotated[
        float | None,
        Help("The share of a peak that the flow must fall below: 2/3, or 1 for no rule."),
    ] = None


@dataclass
class Peaks(Independence):
    per_year: Annotated[float | None, Help("Take this many independent peaks a year.")] = None
    threshold: Annotated[float | None, Help("Take the independent peaks over this value.")] = None
    events_per_year: Annotated[
        float | None, Help("The file already holds events, at this rate.")
    ] = None


@dataclass
class Tail:
    TITLE: ClassVar = Span.TITLE

    extreme: Annotated[Extreme, Help("Floods, or low flows.")] = Extreme.HIGH
    monthly: Annotated[bool, Help("Take each year's lowest monthly mean (QMNA).")] = False


@dataclass
class Sampling(Peaks, Annual, Tail):
    """Every way to take a sample from a record."""


@dataclass
class History:
    TITLE: ClassVar = "Historical floods"

    historical_since: Annotated[
        int | None, Help("Since this year, only the known floods...", "YEAR")
    ] = None
    historical_threshold: Annotated[float | None, Help("...have reached this value.")] = None
    historical_floods: Annotated[
        str | None, Help("Those floods, if the file does not have them.", "Q,Q,...")
    ] = None


@dataclass
class Fitting:
    TITLE: ClassVar = "The fit"

    law: Annotated[str | None, Help("By default gev; gev_min for minima; gpd3 for peaks.")] = None
    method: Annotated[str | None, Help("mom, lmom (the default), ml or bayes.")] = None
    uncertainty: Annotated[
        str, Help("auto, none, boot, pboot, normal, bayes, pivotal or profile.")
    ] = "auto"
    return_periods: Periods = None
    confidence_level: Confidence = 0.9
    n_sim: Annotated[int, Help("The number of draws.")] = 1000
    seed: Seed = 1
    fixed: Annotated[Assignments, Help("Hold a parameter; may be repeated.", "NAME=VALUE")] = None
    prior: Annotated[Assignments, Help("A prior; may be repeated.", "NAME=LAW(A,B)")] = None
    mcmc: Annotated[Assignments, Help("A sampler setting; may be repeated.", "NAME=VALUE")] = None
    split_zeros: SplitZeros = False
    rating_error: Annotated[
        Assignments,
        Help(
            "A span of years, and the prior of true over recorded flow; may be repeated.",
            "FIRST-LAST=LAW(A,B)",
        ),
    ] = None


@dataclass
class Changing:
    TITLE: ClassVar = "The changing law"

    law: Annotated[str | None, Help("gev, gumbel or glo; gev_min for minima; gpd for peaks.")] = (
        None
    )
    location: Annotated[
        str | None, Help("Its covariates: year by default, or none.", "NAME,NAME,...")
    ] = None
    scale: Annotated[str | None, Help("Those of the log of the scale.", "NAME,NAME,...")] = None
    method: Annotated[str, Help("ml or bayes.")] = "ml"
    prior: Annotated[Assignments, Help("A prior; may be repeated.", "NAME=LAW(A,B)")] = None
    mcmc: Annotated[Assignments, Help("A sampler setting; may be repeated.", "NAME=VALUE")] = None
    at: Annotated[
        Assignments, Help("A covariate for the levels; by default its last value.", "NAME=VALUE")
    ] = None
    lifetime: Annotated[
        str | None, Help("Also give the level for a structure's years.", "FIRST-LAST")
    ] = None
    risk: Annotated[float, Help("The probability of passing that level in those years.")] = 0.1
    return_periods: Periods = None
    confidence_level: Confidence = 0.9
    seed: Seed = 1


@dataclass
class Comparing:
    TITLE: ClassVar = "The comparison"

    laws: Annotated[str | None, Help("By default, those that suit the sample.", "LAW,LAW,...")] = (
        None
    )
    return_periods: Periods = "10,100"
    test: Annotated[str, Help("Goodness of fit: ks, ad, cvm or chi2.")] = "ad"
    n_sim: Annotated[int, Help("Simulated samples behind each p-value.")] = 499
    seed: Seed = 1
    split_zeros: SplitZeros = False


@dataclass
class Pooling:
    TITLE: ClassVar = "The region"

    law: Annotated[str | None, Help("By default gev; gev_min for minima; gpd3 for peaks.")] = None
    return_periods: Periods = None
    confidence_level: Confidence = 0.9
    correlation: Annotated[float | None, Help("Between stations; by default, as measured.")] = None
    index_flood: Annotated[float | None, Help("The mean annual flood of an ungauged site.")] = None
    n_sim: Annotated[int, Help("Simulated regions.")] = 1000
    seed: Seed = 1


@dataclass
class Bulletin:
    TITLE: ClassVar = "The study (a .psf file states these itself)"

    regional_skew: Annotated[float | None, Help("The regional skew.")] = None
    regional_skew_mse: Annotated[float | None, Help("Its mean square error.")] = None
    skew: Annotated[str | None, Help("station, weighted (with a regional skew) or regional.")] = (
        None
    )
    threshold: Annotated[
        Assignments,
        Help(
            "In these years, any flood above the flow is known; may be repeated.", "FIRST,LAST,FLOW"
        ),
    ] = None
    interval: Annotated[
        Assignments, Help("A flood known between bounds; may be repeated.", "YEAR,LOW,HIGH")
    ] = None
    low_outlier_threshold: Annotated[float | None, Help("Replaces the test; 0 for none.")] = None
    regulated: Annotated[bool, Help("Keep regulated and urban peaks (codes 6 and C).")] = False
    ignore_historic: Annotated[bool, Help("Leave out the historic peaks (code 7).")] = False
    since: Annotated[int | None, Help("The first water year to use.", "YEAR")] = None
    until: Annotated[int | None, Help("The last water year to use.", "YEAR")] = None


@dataclass
class Curve:
    TITLE: ClassVar = "The curve"

    weighting: Annotated[str | None, Help("Of the skews: peakfq (the default) or bulletin.")] = None
    return_periods: Periods = None
    confidence_level: Annotated[float | None, Help("Of the limits; by default 0.9.")] = None


@dataclass
class Classes:
    TITLE: ClassVar = "The tests of the years"

    classes: Annotated[str, Help("A number of equal classes, or their edges.", "N|A,B,...")] = "20"
    side: Annotated[str, Help("two-sided, decrease (the paper's G+) or increase.")] = "two-sided"
    regroup: Annotated[
        str, Help("For chi-square, merge all thin classes, or the extremes only, as in 1986.")
    ] = "thin"
    from_classes: Annotated[bool, Help("Take every statistic from the class table.")] = False


@dataclass
class Screening:
    TITLE: ClassVar = "The fits"

    return_period: Annotated[float, Help("Of the level that is followed, in years.")] = 100
    confidence_level: Confidence = 0.9
    seed: Seed = 1
