"""What an output holds, and the extensions that its name may therefore have."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from pyhydro.base.errors import DataError

#: The extensions by which people and programs know a format. Any other promises nothing.
_KNOWN = {
    "text": (".txt",),
    "CSV": (".csv",),
    "text with tabs": (".tsv", ".rdb"),
    "JSON": (".json", ".jsonl", ".geojson"),
    "HTML": (".html", ".htm"),
    "XML": (".xml",),
    "YAML": (".yaml", ".yml"),
    "TOML": (".toml",),
    "Markdown": (".md",),
    "LaTeX": (".tex",),
    "PDF": (".pdf",),
    "a word processor's document": (".docx", ".doc", ".odt", ".rtf"),
    "a presentation": (".pptx", ".ppt", ".odp"),
    "a workbook": (".xlsx",),
    "another kind of workbook": (".xls", ".xlsm", ".xlsb", ".ods"),
    "parquet": (".parquet", ".pq"),
    "Arrow": (".arrow", ".feather"),
    "NetCDF": (".nc", ".nc4"),
    "HDF5": (".h5", ".hdf5"),
    "a database": (".sqlite", ".db", ".dbf", ".dss"),
    "a GIS layer": (".shp", ".gpkg", ".kml", ".kmz"),
    "a program's binary data": (".pkl", ".npy", ".npz", ".mat", ".rds", ".rdata"),
    "a program": (".py", ".ipynb", ".r"),
    "an archive": (".zip", ".gz", ".tgz", ".bz2", ".xz", ".zst", ".tar", ".7z"),
    "an image": (".png", ".svg", ".jpg", ".jpeg", ".gif", ".tif", ".tiff", ".eps"),
    "a PeakFQ specification": (".psf",),
    "a SWMM model": (".inp",),
}
_FORMATS = {suffix: name for name, suffixes in _KNOWN.items() for suffix in suffixes}


def suffix_of(path: str | os.PathLike[str]) -> str:
    """Return the extension of a path in lower case, with its dot."""
    return Path(os.fsdecode(path)).suffix.lower()


def names_a_folder(path: str | os.PathLike[str]) -> bool:
    """Return whether a name ends as only a folder's can, which is lost once it is a Path."""
    return os.path.basename(os.fsdecode(path)) in ("", ".")


def _no_second_file(path: Path) -> None:
    return None


class FileKind(NamedTuple):
    """What an output holds."""

    #: As a message says it, such as "a clean CSV file".
    holds: str
    #: The extensions that suit it, with the usual one first.
    suffixes: tuple[str, ...]
    #: What a refusal advises, besides another name.
    advice: str = ""
    #: From its path to that of a second file that goes with it. It refuses a path that is taken.
    second_file: Callable[[Path], Path | None] = _no_second_file

    def paths(self, path: str | os.PathLike[str], label: str) -> dict[str, Path]:
        """Return the files of this output, by what a message calls them, from its own `label`.

        The extension of a known format is refused, unless the output can be in that format.
        """
        suffix = suffix_of(path)
        if suffix in _FORMATS and suffix not in self.suffixes:
            advice = f". {self.advice}" if self.advice else ""
            raise DataError(
                f"cannot write {path}: {suffix} is the extension of {_FORMATS[suffix]}, but "
                f"{label} is {self.holds}; end its name in {self.suffixes[0]}{advice}"
            )
        first = Path(os.fsdecode(path))
        second = self.second_file(first) if first.name else None
        return {label: first} | ({f"the second file of {label}": second} if second else {})


REPORT = FileKind(
    "a page of HTML or a workbook",
    (".html", ".htm", ".xlsx"),
    "For a workbook use .xlsx, and for a PDF print the page from a browser",
)
CSV = FileKind("CSV", (".csv", ".txt"))
PLAIN_TEXT = FileKind("plain text", (".dat", ".txt"))
