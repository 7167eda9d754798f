"""The intake of a network: files of floods, and one of sites."""

from __future__ import annotations

import copy
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from pyhydro.base.errors import DataError
from pyhydro.framework.files import Files
from pyhydro.framework.intakes import Gauges, ManySamples
from pyhydro.framework.options.option import Chosen
from pyhydro.framework.options.sampling import AnnualOptions

if TYPE_CHECKING:
    from pyhydro.reading.sites import SitesFile


@dataclass
class PlacedGauges(Gauges):
    sites: SitesFile


class PlacedFloods(dict[str, Any]):
    """The annual maxima by station, with the table of sites."""

    sites: SitesFile


def _sites_among(files: Files) -> str:
    """The last file with coordinates, since a file of floods may have them too."""
    from pyhydro.reading.sites import has_sites

    sources = ((name, files.open(name).sole_source()) for name in reversed(files.names))
    name = next((name for name, source in sources if source and has_sites(source)), None)
    if name is None or len(files.names) < 2:
        raise DataError(
            "a network needs two files: the floods of its stations, and a table of sites with the "
            "columns latitude and longitude, or x and y"
        )
    return name


def _without(files: Files, sites: str) -> Files:
    others = copy.copy(files)
    others.names = [name for name in files.names if name != sites]
    return others


class FloodsAndSites(ManySamples):
    groups: tuple[type, ...] = (AnnualOptions,)

    def read(self, files: Files) -> PlacedGauges:
        from pyhydro.reading.options import Reading
        from pyhydro.reading.sites import SitesFile, read_sites

        name = _sites_among(files)
        sites = SitesFile(files.path(name), read_sites(files.open(name), Reading()))
        gauges = super().read(_without(files, name))
        return PlacedGauges(gauges.records, gauges.by_file, sites)

    def take(self, data: Gauges, chosen: Chosen) -> PlacedFloods:
        assert isinstance(data, PlacedGauges)
        floods = PlacedFloods(super().take(data, chosen))
        floods.sites = data.sites
        return floods

    def words(self, files: Files) -> list[str]:
        name = _sites_among(files)
        return [*super().words(_without(files, name)), files.path(name)]
