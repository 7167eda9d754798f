"""The code of every doubt, with its meaning.

A released code is never renamed, or merged with another. The manual's list is written from this
file by `tools/doubt_codes.py`, which takes each comment in the class as a heading.
"""

from enum import StrEnum, unique


@unique
class Code(StrEnum):
    """A kind of doubt. Each docstring says when it is raised."""

    # About the sample

    MISSING_VALUES = "missing_values"
    """Missing values were left out."""

    MISSING_CODE = "missing_code"
    """A value looks like a code for a missing one, such as −999, a repeated 99.99 or NetCDF's fill
    value."""

    STRAY_DATES = "stray_dates"
    """A few rows lie more than 200 years from the rest of a series, and were left out."""

    RANKED_VALUES = "ranked_values"
    """In a summary, undated values are in order of size, so trend and break are not tested."""

    RUNNING_TOTAL = "running_total"
    """A series of unknown kind rises as a cumulative rain gauge does. Rain that does is refused."""

    GATHERED_TOTAL = "gathered_total"
    """The largest depth of rain may have been gathered over many steps: it follows a gap, stands
    alone far above the others, or does not grow with duration."""

    TOO_MANY_YEARS = "too_many_years"
    """More than 200 undated values are taken as years. `events_per_year=1` says that they are."""

    LOST_TAIL = "lost_tail"
    """Annual minima changed their sign outside a Record, so their upper tail is fitted."""

    LOST_RATE = "lost_rate"
    """Peaks were cut or changed outside a Record, and lost their rate of events; or a legacy
    fit's levels count each value as a year."""

    HIDDEN_EXTREME = "hidden_extreme"
    """An incomplete year that was left out goes beyond every value kept, or the agency marks a gap
    that hides an extreme. In a table of stations, any doubt about a column's sampling has this
    code."""

    UNUSED_HISTORY = "unused_history"
    """A historical flood is not used, though it was given, or reached its threshold, or is larger
    than every gauged one."""

    DOUBTFUL_HISTORY = "doubtful_history"
    """A historical flood looks like a year, or may be counted twice."""

    UNMEASURED_FLOODS = "unmeasured_floods"
    """A historical flood has no discharge, and is taken to have reached the threshold."""

    WILD_VALUE = "wild_value"
    """A value lies more than 5 + 40/n times as far from the median as the next, or one minimum is
    under a twentieth of the next. With tied quartiles the step of rounding is the measure. Among
    many stations the limit is further out."""

    MANY_ZEROS = "many_zeros"
    """Two or more values, and a twentieth of the sample, are zero or negligible, without
    `split_zeros`; or one is negligible where the fit rests on logarithms."""

    CUMULATIVE_TABLE = "cumulative_table"
    """No row of a class table ever falls, and it was taken as counts."""

    TIED_VALUES = "tied_values"
    """So many values are equal, as after coarse rounding, that the likelihood or a limit fails."""

    NO_SPREAD = "no_spread"
    """Every value is the same."""

    SEASONAL_GAPS = "seasonal_gaps"
    """A month is observed in under three quarters as many years as the best."""

    BROKEN_WINDOWS = "broken_windows"
    """In a year that is kept, short gaps break more than a tenth of the windows, and at least two
    windows for each missing step; or gaps cut more of its totals than `max_missing`. In any year,
    the readings around a gap show a larger mean than the sample has; or a logger was slower for
    three days or more, and the year does not lack too many whole days."""

    INCOMPLETE_TOTAL = "incomplete_total"
    """In a year that is kept, the largest total crosses a gap or an end of the record, or ties with
    one that does. It is then a lower bound."""

    COARSER_STEP = "coarser_step"
    """In some years the readings are further apart than in the rest, so that their totals over a
    window cannot be compared."""

    ABSENT_DAYS = "absent_days"
    """A record of peaks has many short gaps, which may be dry days that were left out; or a year
    has so little rain that a gap may have been written as zeros. Or empty counts of tips mark an
    outage only at intervals."""

    EVENT_IN_TWO_YEARS = "event_in_two_years"
    """Two years' floods fall within a week, or their low flows within 45 days, and the river does
    not recover between them; or their windows overlap."""

    REPEATED_EVENT = "repeated_event"
    """Two annual values have the same year, or dates within a week."""

    CLUSTERED_PEAKS = "clustered_peaks"
    """A quarter of the peaks follow straight on another."""

    IMPOSSIBLE_RAIN = "impossible_rain"
    """A rate of rain totals more than 2,000 mm a day, as when values were converted and their unit
    was not. Or the depths of rainfall curves are near the world's records, or so shallow that their
    unit is probably wrong."""

    UNKNOWN_UNIT = "unknown_unit"
    """Totals are taken of a rate whose unit cannot be parsed, or a file's values may or may not be
    tenths, or the heading of a duration has text that is no known unit of rain or of time, or a
    number that was taken as minutes and may be hours or days, or a title gives a unit of rain that
    may not be the values'."""

    CHANGING_RATE = "changing_rate"
    """The rate of peaks follows the year, or a covariate of the model, at the 1% level, and is not
    modelled."""

    TREND = "trend"
    """In a summary, Mann-Kendall's test finds a trend at the 1.5% level; `check` gives it at 5%.
    Pooled stations or durations are tested together, at the same level. A pooled member is also
    tested alone, at 0.5% divided by their number. Peaks and seasons share the level with other
    tests."""

    BREAK = "break"
    """In a summary, Pettitt's test finds a break at the 1.5% level; `check` gives it at 5%. Pooled
    stations or durations are tested together, at the same level. In `fit`, for annual values, it
    is also raised at 5%, if the test of a trend supports it at 6%."""

    TWO_SEASONS = "two_seasons"
    """In a summary, two of the three largest floods come from another season than most, and that
    season's floods reach much further above the median."""

    # About the fit

    FEW_VALUES = "few_values"
    """Fewer than ten values are fitted, or fewer than five for each parameter of a non-stationary
    analysis. Or a duration of rainfall curves has under 15 years; one with under 8 is left out."""

    DEFAULT_LAW = "default_law"
    """Minima or peaks got the GEV because no distribution was named."""

    NO_REGULAR_MAXIMUM = "no_regular_maximum"
    """The likelihood has no regular maximum, so the shape is held at a limit."""

    STAND_IN_LAW = "stand_in_law"
    """A simpler distribution stands in for one that has no fit."""

    EXCLUDED_VALUES = "excluded_values"
    """The fitted distribution rules out an observed value."""

    NO_MEAN = "no_mean"
    """The fitted tail is so heavy that it has no mean."""

    REJECTED_LAW = "rejected_law"
    """In a summary, Anderson-Darling's test rejects the distribution at 1%. With a history, the
    gauged years are tested; a Bulletin 17C study that censors low floods is not. A region,
    rainfall curves and a legacy fit have their own tests."""

    EVERY_LAW_REJECTED = "every_law_rejected"
    """In `compare`, every distribution has a p-value under 0.02."""

    PEAKS_CONTRADICT_MAXIMA = "peaks_contradict_maxima"
    """The peaks' 100-year level is outside the maxima's 98% interval; or it differs by a seventh of
    its height above the lowest maximum, and the maxima reject at 1% the distribution that the peaks
    imply."""

    NO_THRESHOLD = "no_threshold"
    """In `thresholds`, the fits are not stable above any threshold."""

    NO_EXACT_RATING = "no_exact_rating"
    """No observation is free of rating error."""

    UNKNOWN_GAPS = "unknown_gaps"
    """With a changing rate, a list of peaks spans more years than its rate implies. Or it has a
    pause that is too long for its rate."""

    DISPERSED_COUNTS = "dispersed_counts"
    """With a changing rate, the yearly counts of peaks vary more than a Poisson process's."""

    COVARIATE_YEARS = "covariate_years"
    """The covariates may be by water year and the values by calendar year, or the reverse. Or they
    are matched by position, though their rows have other labels."""

    UNUSED_COVARIATES = "unused_covariates"
    """The model names none of the covariates that were given."""

    WILD_COVARIATE = "wild_covariate"
    """One value of a covariate sets a coefficient alone."""

    # About return levels and confidence intervals

    BEYOND_RECORD = "beyond_record"
    """A return period is over five times the length of the record."""

    FAR_COVARIATE = "far_covariate"
    """A covariate is more than half its range outside that of the record."""

    WRONG_TAIL = "wrong_tail"
    """A distribution for minima gives levels of its upper tail, or annual values that are labelled
    as floods are fitted as low flows."""

    IMPOSSIBLE_LEVEL = "impossible_level"
    """A return level or a return period is infinite, or a flow or a depth is negative."""

    RUNS_DRY = "runs_dry"
    """A design low flow falls below zero, and is given as zero."""

    ESTIMATE_OUTSIDE_INTERVAL = "estimate_outside_interval"
    """The estimate of a level, or of the shape, lies outside its own confidence interval."""

    UNBOUNDED_INTERVAL = "unbounded_interval"
    """The data set no confidence limit on one side."""

    FAILED_LIMIT = "failed_limit"
    """The search for a confidence limit failed, so it is NaN."""

    FAILED_REFITS = "failed_refits"
    """Some simulated samples have no fit."""

    HELD_REFITS = "held_refits"
    """Over 1% of the simulated samples have no regular maximum, and count with their shape held."""

    PARAMETER_ON_LIMIT = "parameter_on_limit"
    """A parameter rests on its limit, where the confidence limits cannot be trusted."""

    POOR_MIXING = "poor_mixing"
    """The MCMC chain gives too few effective draws, or its parts disagree."""

    FEW_DRAWS = "few_draws"
    """There are too few draws for the confidence level, or for a design level."""

    DESIGN_LEVEL_EXCEEDED = "design_level_exceeded"
    """The record exceeds a design level of 10 years or more so often that the chance of it is under
    5%."""

    HIGH_VARIABILITY = "high_variability"
    """The annual maxima have an L-CV above 0.5, as in a dry climate, where design levels are
    exceeded more often than they should be."""

    PRIOR_DEPENDENT = "prior_dependent"
    """A design level beyond 100 years passes the fitted distribution's bound, or is for 1,000 years
    or more, and so rests largely on the default prior."""

    PRIOR_CONFLICT = "prior_conflict"
    """The record contradicts the prior of the design level, or of rainfall curves."""

    # About a file

    DECIMAL_MARK = "decimal_mark"
    """A point that was read as a decimal mark may mark thousands."""

    GUESSED_DATES = "guessed_dates"
    """Numbers or two-digit years were read as dates, or the kind of year was guessed."""

    DUPLICATE_ROWS = "duplicate_rows"
    """Rows of one date were merged, or the tips of a bucket at one time were added up."""

    MIXED_STATIONS = "mixed_stations"
    """Rows of several stations may have been merged, or their total read as a station."""

    FLAGGED_VALUES = "flagged_values"
    """The agency doubts some values, which were kept."""

    REJECTED_VALUES = "rejected_values"
    """The agency advises against some values, which were left out."""

    CODED_PEAKS = "coded_peaks"
    """USGS codes mark peaks that are not ordinary floods, or a table has lost those codes."""

    DAM_FAILURE = "dam_failure"
    """A USGS peak came from the failure of a dam (code 3)."""

    CENSORED_PEAKS = "censored_peaks"
    """A USGS peak is only a bound on the true one (code 4 or 8)."""

    OPPORTUNISTIC_PEAKS = "opportunistic_peaks"
    """USGS peaks that are neither systematic nor historic were left out (code O)."""

    REGULATED = "regulated"
    """The file says that the flow is regulated."""

    CUT_DOWNLOAD = "cut_download"
    """A download stopped at the service's limit."""

    STATED_LAYOUT = "stated_layout"
    """What you stated of a layout goes against what the file shows, or leaves a part of it out."""

    UNREAD_ROWS = "unread_rows"
    """Rows that hold numbers were left out, such as a total or a second table."""

    UNREAD_COLUMN = "unread_column"
    """A column that holds numbers was left out of a table of stations, sites or durations."""

    STATION_LEFT_OUT = "station_left_out"
    """A station was left out of a region or a network, since it is too short or cannot be used."""

    GUESSED_COORDINATES = "guessed_coordinates"
    """The x and y of the sites were taken as km, and could be degrees."""

    UNREAD_STATION = "unread_station"
    """One station of several could not be read, or is empty."""

    # About several stations

    FEW_STATIONS = "few_stations"
    """A region has under 5 stations, or a network under 25 gauges."""

    TWIN_STATIONS = "twin_stations"
    """Two stations hold the same values."""

    DISCORDANT_STATIONS = "discordant_stations"
    """A station's discordancy exceeds the critical value. It must also lie well beyond the stations
    of simulated regions; otherwise it is a note."""

    DEPENDENT_STATIONS = "dependent_stations"
    """The stations agree more than independent ones would, or their limits take correlated years as
    independent."""

    HETEROGENEOUS_REGION = "heterogeneous_region"
    """Hosking and Wallis's H is 3 or more. From 1 on, a note says so."""

    NOT_FLOWS = "not_flows"
    """The values are levels, or are negative, and the method is for flows."""

    OUTSIDE_NETWORK = "outside_network"
    """A site is far from the gauges, in space or in its descriptors."""

    NETWORK_CONFLICT = "network_conflict"
    """A gauge's median flood contradicts what the other gauges predict there."""

    SITE_AT_GAUGE = "site_at_gauge"
    """A site that is taken as ungauged has the name or the place of a gauge."""

    UNLOGGED_DESCRIPTOR = "unlogged_descriptor"
    """A skewed descriptor that varies over a hundredfold is used without its logarithm. Or its
    logarithm fits clearly better."""

    DOUBTFUL_STATIONS = "doubtful_stations"
    """In `fit_many`, some stations have a doubtful fit."""

    YEARS_AS_STATIONS = "years_as_stations"
    """A table's columns look like years, and are taken as stations."""

    NO_RESULT = "no_result"
    """Some stations have no result. An infinite value is one cause."""

    # About Bulletin 17C, and floods beyond the gauge

    DAILY_MEANS = "daily_means"
    """The peaks are the largest daily means, which understate the instantaneous ones."""

    PEAKS_LEFT_OUT = "peaks_left_out"
    """Peaks were left out for their codes, their thresholds or the want of a discharge."""

    LEFT_OUT_PEAKS = "left_out_peaks"
    """Peaks outside the years of a PeakFQ specification were left out."""

    NO_PERCEPTION_THRESHOLD = "no_perception_threshold"
    """A flood outside the gauged years has no perception threshold, so it counts as an ordinary
    year."""

    OUTSIDE_THRESHOLDS = "outside_thresholds"
    """A peak lies outside its own perception thresholds."""

    UNLIKELY_THRESHOLD = "unlikely_threshold"
    """Far more years are taken to have stayed under a threshold than the other years make
    likely."""

    ROUGH_COVARIANCE = "rough_covariance"
    """The covariance of the moments could not be solved, so a first-order one stands in."""

    EXACT_SKEW = "exact_skew"
    """The regional skew was given without an error."""

    STATION_SKEW = "station_skew"
    """A specification has no regional skew, so the station skew stands in for PeakFQ's default."""

    UNHONOURED_KEYWORDS = "unhonoured_keywords"
    """A specification has keywords that were not acted on, so PeakFQ may differ."""

    IDLE_KEYWORDS = "idle_keywords"
    """A specification has keywords that were not acted on, and that change no number."""

    WEAK_CORRELATION = "weak_correlation"
    """A record was extended from another with which it is too weakly correlated."""

    DOUBTFUL_ESTIMATES = "doubtful_estimates"
    """A year that was estimated from another gauge lies far beyond what the gauged years support,
    or a history contradicts it, or the record was cut after it was extended."""

    UNCERTAIN_SKEW_ERROR = "uncertain_skew_error"
    """A long period under a threshold makes PeakFQ's rule give the station skew too small an
    error."""

    REGRESSION_CONFLICT = "regression_conflict"
    """The gauge and the regional regression disagree, or their weighted flows do not rise with the
    return period."""

    DISTANT_TRANSFER = "distant_transfer"
    """The site's drainage area is too unlike the gauge's for a transfer."""

    # About seasons and rainfall curves

    FLOODS_OUTSIDE_SEASONS = "floods_outside_seasons"
    """Some large annual floods fall in none of the seasons."""

    INTERMITTENT_SEASON = "intermittent_season"
    """A season lacks many of the years that another has, so its kind of flood may not come in every
    year. Or no year has floods of two seasons."""

    DEPENDENT_SEASONS = "dependent_seasons"
    """Two seasons' floods have a positive rank correlation, at the 0.5% level."""

    DRY_YEARS = "dry_years"
    """Whole years have no rain. Rainfall curves count them as dry where rain is rare, and
    otherwise leave them out as gaps."""

    NOT_RAIN = "not_rain"
    """So few steps are dry that the values look like a flow or a level."""

    FALLING_DEPTHS = "falling_depths"
    """In some year, the largest depth falls as the duration grows."""

    OUTSIDE_DURATIONS = "outside_durations"
    """A duration that was asked for lies outside those that were fitted."""

    CROSSING_CURVES = "crossing_curves"
    """At some return period, a longer duration has a smaller depth."""

    # About tests and the legacy routines

    DEPENDENT_VALUES = "dependent_values"
    """A test that assumes independent values was given a series with several a year."""

    WEAK_TESTS = "weak_tests"
    """With fewer than 20 values, the tests can detect little."""

    LEGACY_ACCURACY = "legacy_accuracy"
    """A legacy routine gave an answer, but may not have its stated accuracy there."""

    LEGACY_FIT = "legacy_fit"
    """A legacy routine's search ended badly, or its fit leaves out or excludes some values."""

    DIFFERS_FROM_TODAY = "differs_from_today"
    """A legacy fit's level is over 5% from that of today's fit of the same distribution."""

    THIN_CLASSES = "thin_classes"
    """A class of a paper's χ² test expects fewer than five values."""

    OUTSIDE_ASSUMPTIONS = "outside_assumptions"
    """A verdict of one of the papers' tests is unsound for these data: HOMOGK's of 1986, or on
    short and persistent samples; or that of the χ² test of a legacy fit."""

    INVALID_PARAMETERS = "invalid_parameters"
    """ITCO was given parameters that define no distribution."""
