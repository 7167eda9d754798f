"""The intake of a network: files of floods, and one of sites."""

from __future__ import annotations

import copy
from typing import Any

from pyhydro.base.errors import DataError
from pyhydro.framework.files import Files
from pyhydro.framework.intakes import ManySamples, StationsByFile
from pyhydro.framework.options.sampling import AnnualOptions


def _sites_file(files: Files) -> str:
    """Return the name of the last file with coordinates, since one of floods may have them too."""
    from pyhydro.reading.sites import has_sites

    sources = ((name, files.open(name).sole_source()) for name in reversed(files.names))
    name = next((name for name, source in sources if source and has_sites(source)), None)
    if name is None or len(files.names) < 2:
        raise DataError(
            "a network needs two files: the floods of its stations, and a table of sites with the "
            "columns latitude and longitude, or x and y"
        )
    return name


def _flood_files(files: Files) -> Files:
    sites = _sites_file(files)
    others = copy.copy(files)
    others.names = [name for name in files.names if name != sites]
    return others


class FloodsAndSites(ManySamples):
    """The annual maxima of every station, with a table of sites in a file of its own."""

    groups: tuple[type, ...] = (AnnualOptions,)

    def read(self, files: Files) -> StationsByFile:
        """Return the records of every file but that of the sites."""
        return super().read(_flood_files(files))

    def further_arguments(self, files: Files) -> dict[str, Any]:
        """Return the table of sites."""
        from pyhydro.reading.reading import Reading
        from pyhydro.reading.sites import SitesFile, read_sites

        name = _sites_file(files)
        return {"sites": SitesFile(files.path(name), read_sites(files.open(name), Reading()))}

    def words(self, files: Files) -> list[str]:
        """Return the files as the command takes them, with that of the sites last."""
        return [*super().words(_flood_files(files)), files.path(_sites_file(files))]
