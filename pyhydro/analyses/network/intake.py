"""The intake of a network: files of floods, and one of sites."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import TYPE_CHECKING, Any, NamedTuple

from pyhydro.base.errors import DataError
from pyhydro.base.messages import collected
from pyhydro.framework.files import Files
from pyhydro.framework.intakes import ManySamples, StationFiles
from pyhydro.framework.options.option import Chosen

if TYPE_CHECKING:
    from pyhydro.framework.result import Result
    from pyhydro.reading.options import FileOptions
    from pyhydro.records.record import Record


class _Parted(NamedTuple):
    """The files of a network, each with the options that are meant for it."""

    floods: Files
    sites: str
    of_sites: FileOptions


def _options_for_sites(files: Files) -> FileOptions:
    """Return the options for the sites. Headings with coordinates and no time are theirs."""
    from pyhydro.reading.options import Layout
    from pyhydro.reading.tables.headings import TIME_ROLES, role_by_name
    from pyhydro.records.coordinates import coordinates_among

    options = files.file_options()
    names = options.layout.names
    if coordinates_among(names) is None or any(role_by_name(name) in TIME_ROLES for name in names):
        names = ()
    return replace(options.for_second_file(), layout=Layout(names=names))


def _sites_file(files: Files, options: FileOptions) -> tuple[str, FileOptions]:
    """Return the last file that has a row for each site, with the options that lead to them."""
    from pyhydro.reading.sites import options_to_sites

    sheets = dict.fromkeys([files.options.sheet, None])
    for strictly in (True, False):
        for name in reversed(files.names):
            for sheet in sheets:
                found = options_to_sites(files.open(name), replace(options, sheet=sheet), strictly)
                if found is not None:
                    return name, found
    # Reading it says what it lacks.
    return files.names[-1], options


def _parted(files: Files) -> _Parted:
    from pyhydro.reading.sites import sheets_of

    sites, of_sites = _sites_file(files, _options_for_sites(files))
    floods = files.with_options(names=None) if of_sites.layout.names else files.with_options()
    floods.names = [name for name in files.names if name != sites]
    other_sheets = [sheet for sheet in sheets_of(files.open(sites)) if sheet != of_sites.sheet]
    is_sheet_of_sites = of_sites.sheet is not None and of_sites.sheet == files.options.sheet
    if is_sheet_of_sites and all(sheets_of(files.open(name)) == [None] for name in floods.names):
        floods = floods.with_options(sheet=None)
    if not floods.names and of_sites.sheet is not None:
        sheet = floods.options.sheet or (other_sheets[0] if len(other_sheets) == 1 else None)
        floods = floods.with_options(sheet=sheet)
        floods.names = [sites] if sheet else []
    if not floods.names:
        raise DataError(
            "a network needs two files, or two sheets: the floods of its stations, and a table of "
            "sites with the columns latitude and longitude, or x and y"
        )
    return _Parted(floods, sites, of_sites)


def _call_to_read_sites(path: str, options: FileOptions) -> str:
    """Return the Python that stands for the table of sites."""
    given = [f"{name}={value!r}" for name, value in options.stated().items()]
    return f"ph.read_many({path!r}, {', '.join(given)})" if given else repr(path)


class FloodsAndSites(ManySamples):
    """The annual maxima of every station, with a table of sites in a file of its own."""

    def __init__(self, *groups: type) -> None:
        self.groups = groups

    def read(self, files: Files) -> StationFiles:
        """Return the records of every file but that of the sites."""
        return super().read(_parted(files).floods)

    def take(self, data: StationFiles, chosen: Chosen) -> dict[str, Record]:
        """Return each station's maxima. Their doubts stay with them, for the review."""
        with collected():
            return super().take(data, chosen)

    def function_for(self, sample: Any) -> Callable[..., Result]:
        """Return `network` without its warnings, of which only some bear on a site asked for.

        A face shows every doubt that is raised, and the document has those that count.
        """
        from pyhydro.analyses.network.api import network

        @wraps(network)
        def quiet_network(*args: Any, **options: Any) -> Result:
            with collected():
                return network(*args, **options)

        return quiet_network

    def further_arguments(self, files: Files) -> dict[str, Any]:
        """Return the table of sites."""
        from pyhydro.reading.sites import read_sites

        _, name, options = _parted(files)
        table = read_sites(files.open(name), options)[0]
        if files.most_sites and len(table) > files.most_sites:
            raise DataError(
                f"the page takes {files.most_sites:,} sites, and this table has {len(table):,}; "
                "the command line takes more"
            )
        path = files.path(name)
        return {"sites": replace(table, path=path, recipe=_call_to_read_sites(path, options))}

    def script(self, files: Files, data: StationFiles, chosen: Chosen) -> list[str]:
        """Return the Python that reads the floods and samples each station."""
        return super().script(_parted(files).floods, data, chosen)

    def words(self, files: Files) -> list[str]:
        """Return the files as the command takes them, with that of the sites last."""
        floods, sites, _ = _parted(files)
        return list(dict.fromkeys([*super().words(floods), files.path(sites)]))
