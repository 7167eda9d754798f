"""`network` and its result."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from pyhydro.analyses.network.at_site import POINTS
from pyhydro.analyses.network.data import MOST_SITES, floods_at, gauged_samples, station_samples
from pyhydro.analyses.network.doubts import (
    conflicts_in,
    informing_gauges,
    local_doubts,
    network_doubts,
    notes_on_ties,
    site_doubts,
    sites_at_gauges,
)
from pyhydro.analyses.network.places import MOST_POINTS, Places, SiteLevels
from pyhydro.analyses.network.plots import residual_map, site_plot
from pyhydro.analyses.network.regression import coefficient_rows, heaviest_gauges
from pyhydro.analyses.network.report import NetworkReport, validation_section
from pyhydro.analyses.network.validation import cross_validation
from pyhydro.base.arguments import (
    Array,
    Numbers,
    Reals,
    Seed,
    choice,
    confidence,
    first_argument,
    floats,
    plain,
    real,
    seed_of,
    whole,
)
from pyhydro.base.axes import new_axes
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.idle import idle_notes
from pyhydro.base.messages import counted, listed, warn_of
from pyhydro.base.tabular import frame
from pyhydro.base.wording import named
from pyhydro.checks.doubts.case import GroupCase
from pyhydro.checks.doubts.of_group import widespread_changes
from pyhydro.checks.doubts.review import (
    notes_on_chance,
    review_for_summary,
    review_members,
    review_neighbours,
    reviewed_levels,
    with_curve_tested,
)
from pyhydro.checks.screening import CHANGES
from pyhydro.distributions.registry import find_law
from pyhydro.framework.result import Result, emit_warnings, with_doubts, with_notes
from pyhydro.inference.intervals import ENDS, RegionalInterval
from pyhydro.inference.samples import Samples
from pyhydro.reading.opened import Opened
from pyhydro.reading.options import FileOptions
from pyhydro.reading.sites import read_sites
from pyhydro.records import forms
from pyhydro.records.door import StationsLike
from pyhydro.records.periods import periods_asked, tail_probability
from pyhydro.records.record import Record
from pyhydro.records.site_table import as_site_table
from pyhydro.records.sites import rows_of, sites_like, sites_of
from pyhydro.report.document import Document, Section
from pyhydro.report.files import PathLike
from pyhydro.report.sample import PERIODS

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

At: TypeAlias = "str | int | Iterable[str | int] | pd.DataFrame | None"
_quiet = np.errstate(all="ignore")
#: In a summary, so many sites get tables of their own, each with so many of its heaviest gauges.
_MOST_FEATURED = 5
_GAUGES_LISTED = 5
#: The least that `n_sim` may be.
_FEWEST_POINTS = 50


def _listed_periods(asked: Numbers | None) -> Array:
    return np.ravel(floats(PERIODS if asked is None else asked, "the return periods"))


def _featured_sites(places: Places, all_asked_for: bool) -> dict[int, list[dict[str, Any]]]:
    """Return, by row, the heaviest gauges of the sites that a summary shows in full.

    They are the first sites that were asked for; or else those that are ungauged; or else the one
    with the shortest record.
    """
    wanted = [row for row, length in enumerate(places.years) if all_asked_for or not length]
    rows = wanted[:_MOST_FEATURED] or [int(np.argmin(places.years))]
    heaviest = heaviest_gauges(places.take(np.array(rows)), _GAUGES_LISTED)
    return dict(zip(rows, heaviest, strict=True))


def _notes_of_other_doubts(of_network: list[Doubt], of_sites: list[Doubt]) -> list[str]:
    """Return a note of the kinds of doubt that the network has, and the sites asked for lack."""
    counting = {doubt.code for doubt in of_sites}
    others = dict.fromkeys(doubt.code for doubt in of_network if doubt.code not in counting)
    if not others:
        return []
    return [
        f"There are doubts about other sites, which weigh little here: {listed(others, 20)}. "
        f"Without {named('at')}, the summary has them."
    ]


class Network(Result):
    """Gauges that inform each other, and any site among them. Get one from `network`.

    In its methods, `at` is the name of a site, or several, or a DataFrame of other sites like that
    given to `network`; by default it is every site.

    Attributes
    ----------
    stations : list
        Every site, in the order of its table.
    gauges : list
        Those whose records inform the network.
    descriptors : list of str
    warnings : list of Doubt
    notes : list of str
    """

    def __init__(self, gauged: Samples, places: Places, sources: list[str]) -> None:
        # Gauges need not share their years, so a gap is no loss.
        self._case = GroupCase(gauged, allowed_for=frozenset({Code.MISSING_VALUES}))
        self._conflicts = conflicts_in(places)
        super().__init__(self._case, network_doubts(gauged, places, self._conflicts))
        self.notes += [*notes_on_chance(self._case), *places.gauges.notes, *notes_on_ties(places)]
        # The model takes a station that states no unit to have that of the others.
        self.unit = gauged.common_unit()
        self._places = places
        self._sources = list(dict.fromkeys([*gauged.sources, *sources]))
        self._validations: dict[tuple[float, float, int], list[dict[str, Any]]] = {}
        self.stations = places.sites.names
        self.gauges = places.gauges.sites.names
        self.descriptors = places.sites.labels
        self.notes.append(
            "The descriptors are used as given, in a regression that is linear in them."
        )
        if ungauged := [name for name, n in zip(self.stations, places.years, strict=True) if not n]:
            self.notes.append(
                f"{counted(len(ungauged), 'site')} without floods, and so ungauged: "
                f"{listed(ungauged)}."
            )

    @property
    def coefficients(self) -> pd.DataFrame:
        """The coefficients of each parameter's regression, with their standard errors."""
        return frame(coefficient_rows(self._places.gauges)).set_index(["parameter", "term"])

    def _places_in(self, table: pd.DataFrame) -> Places:
        """Return a table's sites. A row that repeats one of the network's own keeps its floods."""
        known = self._places
        sites = sites_like(table, known.sites)
        places = Places.apart(known.gauges, sites)
        floods = list(places.floods)
        known_rows = {str(name): row for row, name in enumerate(known.sites.names)}
        for place, name in enumerate(sites.names):
            if (row := known_rows.get(str(name))) is None:
                continue
            pairs = (
                (sites.positions, known.sites.positions),
                (sites.descriptors, known.sites.descriptors),
            )
            if all(np.allclose(new[place], old[row], rtol=1e-9) for new, old in pairs):
                floods[place] = known.floods[row]
                places.gauge_rows[place] = known.gauge_rows[row]
        return replace(places, floods=floods)

    def _places_at(self, at: At) -> Places:
        """Return the sites that were asked for."""
        if at is None:
            return self._places
        if forms.is_frame(at):
            return self._places_in(at)
        names = [at] if isinstance(at, str) or not isinstance(at, Iterable) else list(at)
        return self._places.take(rows_of(names, self._places.sites))

    def _members_at(self, places: Places) -> list[int]:
        """Return the place among the stations of each of these sites that has floods."""
        place_of = {str(name): place for place, name in enumerate(self._case.samples.names)}
        sites = zip(places.sites.names, places.years, strict=True)
        return [place_of[str(name)] for name, length in sites if length]

    @_quiet
    def _own_doubts(self, places: Places) -> list[Doubt]:
        """Return the doubts about the sites asked for, with the whole review of any floods."""
        under_gev = replace(self._case, law=find_law("gev"))
        return [
            *site_doubts(places),
            *sites_at_gauges(places, self._places),
            *review_members(under_gev, self._members_at(places)),
        ]

    def _doubts_around(self, places: Places) -> list[Doubt]:
        """Return the doubts about the gauges that inform these sites, and about the regression."""
        stations = self._case.samples
        asked = {stations.names[place] for place in self._members_at(places)}
        informing = informing_gauges(places) - asked
        neighbours = [place for place, name in enumerate(stations.names) if name in informing]
        return [
            *review_neighbours(self._case, neighbours),
            *stations.doubts,
            *local_doubts(stations, self._places, self._conflicts, asked | informing),
        ]

    @_quiet
    def _site_levels(
        self, places: Places, periods: Array, confidence_level: float, design: bool
    ) -> SiteLevels:
        aeps = tail_probability(periods, 1.0).ravel()
        return places.levels(aeps, confidence(confidence_level), design)

    @_quiet
    def _reviewed_interval(
        self,
        places: Places,
        periods: Array,
        levels: SiteLevels,
        confidence_level: float,
        design: bool,
    ) -> RegionalInterval:
        shape = len(places.sites), *periods.shape
        interval = RegionalInterval(
            plain(periods),
            (levels.design if design else levels.estimate).reshape(shape),
            levels.lower.reshape(shape),
            levels.upper.reshape(shape),
            confidence_level,
            "predictive" if design else "network",
            axes={"station": places.sites.names},
        )
        # A new site may have a gauge's name, and has none of its floods.
        with_floods = [
            name if length else None
            for name, length in zip(places.sites.names, places.years, strict=True)
        ]
        reviewed = reviewed_levels(self._case, replace(interval, axes={"station": with_floods}))
        return replace(interval, warnings=reviewed.warnings)

    def _with_curves_tested(self, places: Places, design: RegionalInterval) -> RegionalInterval:
        """Return these sites' design levels, with any doubt of a gauged site's whole curve."""
        gauged = places.take(np.flatnonzero(places.years))
        confidence_level = design.confidence_level

        def reviewed_at(periods: Array) -> RegionalInterval:
            levels = self._site_levels(gauged, periods, confidence_level, design=True)
            return self._reviewed_interval(gauged, periods, levels, confidence_level, design=True)

        return with_curve_tested(design, reviewed_at) if len(gauged.sites) else design

    def _levels_at(
        self, at: At, return_periods: Numbers, confidence_level: float, design: bool
    ) -> RegionalInterval:
        periods = np.array(floats(return_periods, "the return periods"))
        places = self._places_at(at)
        doubts = [] if at is None else self._own_doubts(places)
        levels = self._site_levels(places, periods, confidence_level, design)
        interval = self._reviewed_interval(places, periods, levels, confidence_level, design)
        if isinstance(at, str | int | np.integer):
            interval = replace(interval, **{end: plain(getattr(interval, end)[0]) for end in ENDS})
        return emit_warnings(replace(interval, warnings=(*doubts, *interval.warnings)))

    def return_level(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        at: At = None,
        aep: Numbers | None = None,
    ) -> RegionalInterval[Reals]:
        """Return the posterior medians and their limits, with a row for each site `at`."""
        periods = self._needed(return_periods, aep)
        return self._levels_at(at, periods, confidence_level, design=False)

    def design_level(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        at: At = None,
        aep: Numbers | None = None,
    ) -> RegionalInterval[Reals]:
        """Return the floods to design for `at` each site, which allow for its uncertainty."""
        periods = self._needed(return_periods, aep)
        return self._levels_at(at, periods, confidence_level, design=True)

    def weights(self, at: At, count: int = 10) -> pd.DataFrame:
        """Return the `count` gauges that weigh most in the prior of each site's median flood."""
        places = self._places_at(at)
        heaviest = heaviest_gauges(places, whole(count, "count", 1))
        rows = [
            {"station": name} | row
            for name, gauges in zip(places.sites.names, heaviest, strict=True)
            for row in gauges
        ]
        return frame(rows).set_index(["station", "gauge"])

    def _validation(
        self, period: float, confidence_level: float, repeats: int
    ) -> list[dict[str, Any]]:
        key = period, confidence_level, repeats
        if key not in self._validations:
            self._validations[key] = cross_validation(self._places.gauges, *key)
        return self._validations[key]

    def cross_validate(
        self,
        return_period: float | None = None,
        confidence_level: float = 0.9,
        repeats: int = 1,
        *,
        aep: float | None = None,
    ) -> pd.DataFrame:
        """Return how well this network predicts the flood of a `return_period`, by default 100.

        It is scored at sites with no gauge and with ten years, beside plain regression and the
        station alone. It hides 40% of the years from every gauge, and cuts down a quarter of the
        gauges at a time. More `repeats` make the figures steadier.

        Returns
        -------
        DataFrame
            By record and method: the root mean square `error` of the logarithm, against the
            station's own estimate; the share of the hidden `years` in which the design level was
            `exceeded`; its quantile `loss`, over that of the usual method; and the `coverage` of
            the limits.
        """
        asked = periods_asked(return_period, aep, self._description, "return_period")
        period = real(100 if asked is None else plain(asked), "return_period")
        tail_probability(period, 1.0)
        rows = self._validation(
            period, confidence(confidence_level), whole(repeats, "repeats", 1, 1000)
        )
        return frame(rows).set_index(["record", "method"])

    def plot(
        self,
        kind: str = "map",
        *,
        ax: Axes | None = None,
        at: At = None,
        confidence_level: float = 0.9,
    ) -> Axes:
        """Draw the `kind` "map", of the regression's residuals; or one site's "return_levels".

        That site is the one `at`, or by default the one that a summary's answer is of.
        """
        if choice(kind, "kind of plot", ("map", "return_levels")) == "map":
            if at is not None:
                raise DataError('the map has every site; at is for the kind "return_levels"')
            return residual_map(new_axes(ax), self._places)
        places = self._places_at(at)
        if at is not None and len(places.sites) != 1:
            raise DataError(f"the plot is of one site, and at has {len(places.sites)}")
        warn_of([] if at is None else self._own_doubts(places))
        site = places.take(np.array([np.argmin(places.years)]))
        return site_plot(new_axes(ax), site, confidence(confidence_level), self.unit)

    def _in_brief(self) -> str:
        return f"{counted(len(self.gauges), 'gauge')} among {counted(len(self.stations), 'site')}"

    def levels_frame(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        at: At = None,
        aep: Numbers | None = None,
    ) -> pd.DataFrame:
        """Return the floods of each site `at`, in the columns of `Fit.levels_frame`."""
        periods = _listed_periods(self._asked(return_periods, aep))
        places = self._places_at(at)
        warn_of([] if at is None else self._own_doubts(places))
        levels = self._site_levels(places, periods, confidence_level, design=True)
        interval = partial(self._reviewed_interval, places, periods, levels, confidence_level)
        design = self._with_curves_tested(places, interval(design=True))
        return self._long_frame(interval(design=False), design)

    def summary(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        at: At = None,
        validate: bool = False,
        aep: Numbers | None = None,
    ) -> str:
        """Return the answer, the floods `at` each site, the regression and the warnings, as text.

        `validate` adds the cross-validation, which a report always has.
        """
        return super().summary(return_periods, confidence_level, at=at, validate=validate, aep=aep)

    def to_dict(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        at: At = None,
        validate: bool = False,
        aep: Numbers | None = None,
    ) -> dict[str, Any]:
        """Return the summary as data for JSON. The arguments are those of `summary`."""
        return super().to_dict(return_periods, confidence_level, at=at, validate=validate, aep=aep)

    def to_frame(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        at: At = None,
        validate: bool = False,
        aep: Numbers | None = None,
    ) -> pd.DataFrame:
        """Return a row for each site and return period. The arguments are those of `summary`."""
        return super().to_frame(return_periods, confidence_level, at=at, validate=validate, aep=aep)

    def report(
        self,
        path: PathLike,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        at: At = None,
        validate: bool = False,
        aep: Numbers | None = None,
        project: str | None = None,
        site: str | None = None,
        author: str | None = None,
    ) -> None:
        """Write a report to `path`, as `Fit.report` does.

        It is headed by any `project`, `site` and `author`. The other
        arguments are those of `summary`.
        """
        cover = {"project": project, "site": site, "author": author}
        super().report(
            path, return_periods, confidence_level, at=at, validate=validate, aep=aep, **cover
        )

    def _validation_section(self, period: float, confidence_level: float) -> Section:
        try:
            rows = self._validation(period, confidence_level, 1)
        except (DataError, FitError) as error:
            return Section("Cross-validation", aside=f"It was not run: {error}.")
        return validation_section(rows, period, confidence_level)

    @_quiet
    def document(self, *args: Any, aep: Numbers | None = None, **options: Any) -> Document:
        """Return all that the result has to say. The arguments are those of `summary`.

        For sites that are asked for `at`, the warnings are those that bear on them: their own in
        full, those of the gauges that inform them, and those of the whole regression. A note tells
        of any others.
        """
        if isinstance(options.get("at"), Iterator):
            options["at"] = list(options["at"])
        document = super().document(*args, aep=aep, **options)
        if options.get("at") is None:
            return document
        of_network = [*self.warnings, *review_for_summary(self._case)]
        places = self._places_at(options["at"])
        changes = [doubt for doubt in of_network if doubt.code in CHANGES]
        widespread = widespread_changes(self._case.samples) if changes else set()
        changes = [doubt for doubt in changes if doubt.code in widespread]
        everywhere = {doubt.code for doubt in changes}
        doubts = [
            *self._own_doubts(places),
            *changes,
            *(doubt for doubt in self._doubts_around(places) if doubt.code not in everywhere),
            *(doubt for doubt in document.warnings if doubt not in of_network),
        ]
        return with_doubts(with_notes(document, _notes_of_other_doubts(of_network, doubts)), doubts)

    def _describe(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        at: At = None,
        validate: bool = False,
    ) -> Document:
        periods = _listed_periods(return_periods)
        places = self._places_at(at)
        if not (len(periods) and len(places.sites)):
            raise DataError("a summary needs a site and a return period")
        levels = self._site_levels(places, periods, confidence_level, design=True)
        interval = partial(self._reviewed_interval, places, periods, levels, confidence_level)
        prior = places.prior_levels(tail_probability(periods, 1.0))
        report = NetworkReport(
            places=places,
            levels=interval(design=False),
            design=self._with_curves_tested(places, interval(design=True)),
            from_descriptors=prior.from_descriptors,
            with_neighbours=prior.with_neighbours,
            unit=self.unit,
            coefficients=coefficient_rows(places.gauges),
            featured=_featured_sites(places, all_asked_for=at is not None),
        )
        period = report.main_period
        # Every site shows its flood of the main period, and a featured site those of all.
        shown = {row: np.array([period]) for row in range(len(places.sites))}
        shown |= dict.fromkeys(report.featured, periods)
        seed_notes = places.notes_on_seed(shown, confidence_level, self.unit)
        document = replace(
            report.document(), notes=[*self.notes, *seed_notes], sources=self._sources
        )

        def with_validation(brief: Document) -> Document:
            section = self._validation_section(period, confidence_level)
            return replace(brief, sections=[*brief.sections, section])

        if not validate:
            return replace(document, in_full=with_validation)
        document = with_validation(document)
        rows = self._validations.get((period, confidence_level, 1))
        reason = "the cross-validation could not be run"
        notes = [*document.notes, *idle_notes(reason, validate=not rows)]
        return replace(document, notes=notes, data=document.data | {"cross_validation": rows})


@_quiet
def network(
    floods: StationsLike | None = None,
    sites: pd.DataFrame | PathLike | Mapping[str, Record] | None = None,
    descriptors: Iterable[str] | None = None,
    rng: Seed = None,
    *,
    log: Iterable[str] | None = None,
    data: StationsLike | None = None,
    coordinates: str | None = None,
    min_years: int | None = None,
    n_sim: int = POINTS,
) -> Network:
    """Estimate floods at gauged, briefly gauged and ungauged sites, from a network of gauges.

    The parameters of a GEV are regressed on the sites' descriptors by generalised least squares,
    and the residuals are kriged. That gives each site a prior, which its own floods update.

    Parameters
    ----------
    floods, data : dict, DataFrame or DataArray
        The annual maxima of each station, by year and in one unit, as for `regional`. There may be
        up to 2,000 gauges.
    sites : DataFrame or path
        By station, a latitude and a longitude, or x and y in km; and any descriptors. A site
        without floods is ungauged, and there may be 100,000 sites. For a file that needs options,
        give what `read_many` returns.
    descriptors : list of str
        The columns to regress on. By default they are all the other numeric ones, as given.
    log : list of str
        Those to take the logarithm of first, such as the area.
    coordinates : {"degrees", "m", "km"}
        What the coordinates are, where their headings do not say, or say wrongly.
    min_years : int
        The floods of a station with a shorter record are left out, with a warning that names it.
        So is a station that is empty, has no site, or lacks a descriptor.
    n_sim : int
        The points that stand for each site's posterior, rounded up to a power of two. More make the
        limits steadier between seeds.

    Returns
    -------
    Network
        The return levels and design levels at any site, and the regression behind them.

    Examples
    --------
    >>> import pandas as pd
    >>> rng = np.random.default_rng(1)
    >>> sites = pd.DataFrame(rng.uniform(10, 200, (31, 3)), columns=["x", "y", "area"])
    >>> sites.loc[30] = 100, 100, 100
    >>> floods = pd.DataFrame(rng.gumbel(1, 0.3, (40, 30)), range(1981, 2021)) * sites.area[:30]
    >>> ungauged = network(floods, sites, log=["area"], rng=1).return_level(100, at=30)
    >>> bool(ungauged.lower < 238 < ungauged.upper)  # 100 (1 + 4.6 x 0.3) is the true flood.
    True
    """
    floods = first_argument(floods, "floods", data)
    if min_years is not None:
        min_years = whole(min_years, "min_years", 1)
    n_sim = 2 ** math.ceil(math.log2(whole(n_sim, "n_sim", _FEWEST_POINTS, MOST_POINTS)))
    if isinstance(sites, str | os.PathLike):
        table = read_sites(Opened.of(sites), FileOptions())[0]
    else:
        table = as_site_table(sites)
    if len(table) > MOST_SITES:
        raise DataError(
            f"a network takes up to {MOST_SITES:,} sites, and this has {len(table):,}; give it the "
            "gauges alone, and ask for the others in parts, each as a DataFrame in `at`"
        )
    stations = station_samples(floods)
    checked = sites_of(table, stations.names, descriptors, log, coordinates)
    gauged = gauged_samples(stations, checked, min_years)
    places = Places.fit(checked.sites, floods_at(checked.sites, gauged), seed_of(rng), n_sim)
    return emit_warnings(Network(gauged, places, [table.path] if table.path else []))
