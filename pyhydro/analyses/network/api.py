"""`network` and its result."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from pyhydro.analyses.network import doubts as checking
from pyhydro.analyses.network import report as reporting
from pyhydro.analyses.network.data import Records, places_of, records_of
from pyhydro.analyses.network.places import Places, SiteLevels
from pyhydro.analyses.network.validation import cross_validation
from pyhydro.base.arguments import (
    Array,
    Numbers,
    Seed,
    confidence,
    floats,
    plain,
    real,
    seed_of,
    whole,
)
from pyhydro.base.axes import new_axes
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, listed
from pyhydro.base.tabular import frame
from pyhydro.checks.doubts import of_levels
from pyhydro.checks.doubts.case import Case
from pyhydro.checks.doubts.review import OF_ONE_STATION
from pyhydro.framework.result import Result, told
from pyhydro.inference.intervals import RegionalInterval
from pyhydro.reading.opened import Opened
from pyhydro.reading.options import Reading
from pyhydro.reading.sites import SitesFile, read_sites
from pyhydro.records import forms
from pyhydro.records.door import StationsLike
from pyhydro.records.periods import tail_probability
from pyhydro.records.sites import rows_of, sites_like, sites_of
from pyhydro.report.document import Document, Section
from pyhydro.report.files import PathLike
from pyhydro.report.sample import PERIODS

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

At: TypeAlias = "str | int | Iterable[str | int] | pd.DataFrame | None"
_quiet = np.errstate(all="ignore")


class Network(Result):
    """Gauges that inform each other, and any site among them. Get one from `network`.

    In its methods, `at` is the name of a site, or several, or a DataFrame of other sites like that
    given to `network`; by default it is every site. `summary`, `to_dict`, `to_frame` and `report`
    take `return_periods`, `confidence_level`, `at`, and `validate` to add the cross-validation,
    which a report always has.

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

    def __init__(self, records: Records, places: Places, sources: list[str]) -> None:
        cases = {
            f"station {name}": Case(sample, allowed_for=OF_ONE_STATION | {"missing_values"})
            for name, sample in records.samples.items()
        }
        doubts = [
            *checking.of_sites(places),
            *checking.of_records(records, places),
            *checking.of_gauges(places.gauges),
            *checking.conflicts(places),
        ]
        super().__init__(cases, doubts)
        self._places = places
        self._unit = records.unit
        read = (sample.record.source for sample in records.samples.values() if sample.record)
        self._sources = list(dict.fromkeys([*filter(None, read), *sources]))
        self._validations: dict[tuple[float, float, int], list[dict[str, Any]]] = {}
        self.stations = places.sites.names
        self.gauges = places.gauges.sites.names
        self.descriptors = places.sites.labels
        self.notes = ["The descriptors are used as given, in a regression that is linear in them."]
        if ungauged := [name for name in self.stations if name not in records.samples]:
            self.notes.append(
                f"{counted(len(ungauged), 'site')} without floods, and so ungauged: "
                f"{listed(ungauged)}."
            )

    @property
    def coefficients(self) -> pd.DataFrame:
        """Of the regression of each parameter, with their standard errors."""
        return frame(reporting.coefficient_rows(self._places.gauges)).set_index(
            ["parameter", "term"]
        )

    def _of_table(self, table: pd.DataFrame) -> Places:
        """A row that repeats one of the network's own sites keeps that site's floods."""
        known = self._places
        sites = sites_like(table, known.sites)
        found = Places.apart(known.gauges, sites)
        floods = list(found.floods)
        rows = {str(name): row for row, name in enumerate(known.sites.names)}
        for place, name in enumerate(sites.names):
            if (row := rows.get(str(name))) is None:
                continue
            pairs = (
                (sites.positions, known.sites.positions),
                (sites.descriptors, known.sites.descriptors),
            )
            if all(np.allclose(new[place], old[row], rtol=1e-9) for new, old in pairs):
                floods[place] = known.floods[row]
                found.gauge_rows[place] = known.gauge_rows[row]
        return replace(found, floods=floods)

    def _at(self, at: At) -> tuple[Places, list[Doubt]]:
        if at is None:
            return self._places, []
        if forms.is_frame(at):
            places = self._of_table(at)
            return places, list(checking.of_sites(places))
        names = [at] if isinstance(at, str) or not isinstance(at, Iterable) else list(at)
        return self._places.take(rows_of(names, self._places.sites, "that was asked for")), []

    @_quiet
    def _levels(
        self, places: Places, periods: Array, level: float, design: bool
    ) -> tuple[SiteLevels, list[Doubt]]:
        found = places.levels(tail_probability(periods, 1.0).ravel(), confidence(level), design)
        longest = max(len(floods.years) for floods in places.gauges.floods)
        doubts = of_levels.beyond_record(periods, longest)
        if (found.estimate < 0).any():
            doubts.append(
                Doubt(
                    "impossible_level",
                    "a flood is negative; the GEV does not hold for so short a return period",
                )
            )
        return found, doubts

    def _interval(self, periods: Numbers, level: float, at: At, design: bool) -> RegionalInterval:
        asked = np.array(floats(periods, "the return periods"))
        places, doubts = self._at(at)
        found, more = self._levels(places, asked, level, design)
        one = isinstance(at, str | int | np.integer)
        shape = (() if one else (len(places.sites),)) + asked.shape
        rows = found.design if design else found.estimate, found.lower, found.upper
        estimate, lower, upper = (plain(row.reshape(shape)) for row in rows)
        method = "predictive" if design else "network"
        return told(
            RegionalInterval(
                plain(asked),
                estimate,
                lower,
                upper,
                level,
                method,
                (*doubts, *more),
                axes={"station": places.sites.names},
            )
        )

    def return_level(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        at: At = None,
        aep: Numbers | None = None,
    ) -> RegionalInterval:
        """The posterior medians and their limits, with a row for each site `at`."""
        return self._interval(self._needed(return_periods, aep), confidence_level, at, False)

    def design_level(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        at: At = None,
        aep: Numbers | None = None,
    ) -> RegionalInterval:
        """The floods to design for `at` each site, which allow for all that is not known of it."""
        return self._interval(self._needed(return_periods, aep), confidence_level, at, True)

    def weights(self, at: At, count: int = 10) -> pd.DataFrame:
        """For each site `at`, the `count` gauges that weigh most in its median flood's prior."""
        places, _ = self._at(at)
        heaviest = reporting.heaviest_gauges(places, whole(count, "count", 1))
        rows = [
            {"station": name} | row
            for name, own in zip(places.sites.names, heaviest, strict=True)
            for row in own
        ]
        return frame(rows).set_index(["station", "gauge"])

    def _validation(self, period: float, level: float, repeats: int) -> list[dict[str, Any]]:
        key = period, level, repeats
        if key not in self._validations:
            self._validations[key] = cross_validation(self._places.gauges, *key)
        return self._validations[key]

    def cross_validate(
        self, return_period: float = 100, confidence_level: float = 0.9, repeats: int = 1
    ) -> pd.DataFrame:
        """How well the flood of this `return_period` is found on this network, at a site with no
        gauge or with ten years, beside plain regression and the station alone.

        It hides 40% of the years from every gauge, and cuts down a quarter of the gauges at a time.
        More `repeats` make the figures steadier.

        Returns
        -------
        DataFrame
            By record and method: the root mean square `error` of the logarithm, against the
            station's own estimate; the share of the hidden `years` in which the design level was
            `exceeded`; its quantile `loss`, over that of the usual method; and the `coverage` of
            the limits.
        """
        tail_probability(period := real(return_period, "return_period"), 1.0)
        rows = self._validation(
            period, confidence(confidence_level), whole(repeats, "repeats", 1, 1000)
        )
        return frame(rows).set_index(["record", "method"])

    def plot(self, *, ax: Axes | None = None) -> Axes:
        """Draws a map of the regression's residuals at the gauges."""
        return reporting.draw_map(new_axes(ax), self._places)

    def _validation_section(self, period: float, level: float) -> Section:
        try:
            return reporting.validation_section(self._validation(period, level, 1), period, level)
        except DataError as error:
            return Section("Cross-validation", aside=f"It was not run: {error}.")

    def _describe(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        at: At = None,
        validate: bool = False,
    ) -> Document:
        periods = np.ravel(
            floats(PERIODS if return_periods is None else return_periods, "the return periods")
        )
        places, doubts = self._at(at)
        if not (len(periods) and len(places.sites)):
            raise DataError("a summary needs a site and a return period")
        found, more = self._levels(places, periods, confidence_level, design=True)
        wanted = [row for row, length in enumerate(places.years) if at is not None or not length]
        chosen = wanted[: reporting.MOST_IN_FULL] or [int(np.argmin(places.years))]
        tables = reporting.AtSites(places, periods, confidence_level, found, self._unit, chosen)
        document = replace(
            tables.document(), warnings=[*doubts, *more], notes=self.notes, sources=self._sources
        )
        period = float(periods[tables.main_period])

        def with_validation(own: Document) -> Document:
            return replace(
                own, sections=[*own.sections, self._validation_section(period, confidence_level)]
            )

        if not validate:
            return replace(document, in_full=with_validation)
        data = document.data | {"cross_validation": self._validation(period, confidence_level, 1)}
        return replace(with_validation(document), data=data)


@_quiet
def network(
    floods: StationsLike,
    sites: pd.DataFrame | PathLike,
    descriptors: Iterable[str] | None = None,
    rng: Seed = None,
    *,
    log: Iterable[str] | None = None,
) -> Network:
    """Gives floods at gauged, briefly gauged and ungauged sites alike, from a network of gauges.

    Parameters
    ----------
    floods : dict, DataFrame or DataArray
        The annual maxima of each station, by year and in one unit, as for `regional`. There may be
        up to 2,000 gauges.
    sites : DataFrame or path
        By station, a latitude and a longitude, or x and y in km; and any descriptors. A site
        without floods is ungauged.
    descriptors : list of str
        The columns to regress on. By default they are all the other numeric ones, as given.
    log : list of str
        Those to take the logarithm of first, such as the area.
    """
    table: Any = sites
    sources = []
    if isinstance(sites, str | os.PathLike):
        table = SitesFile(os.fspath(sites), read_sites(Opened.of(sites), Reading()))
    if isinstance(table, SitesFile):
        sources = [table.path]
        table = table.table
    places = sites_of(table, descriptors, log)
    records = records_of(floods, places)
    return told(Network(records, places_of(places, records.floods, seed_of(rng)), sources))
