"""A workbook's sheets, as text."""

import io
import re
from pathlib import Path

from pyhydro.base.errors import DataError
from pyhydro.base.messages import listed
from pyhydro.reading import isolation, limits
from pyhydro.reading.containers import unpacked_size
from pyhydro.reading.reading import Reading

_REMEDY = "delete any stray cell far from the table, or save the table as CSV"


def _holds_numbers(text: bytes) -> bool:
    """Three rows or more, since a sheet of notes may well have a date or a number."""
    return len(re.findall(rb"(?m)^(?:.*\t)?-?\d", text[:100_000])) >= 3


class Workbook:
    def __init__(self, data: bytes, head_cells: int | None = None) -> None:
        about, body = isolation.convert(
            Path(__file__).parent / "workers" / "workbook.py",
            data,
            min(400_000_000 + 15 * unpacked_size(data), 4 * limits.BYTES),
            f"the workbook is damaged, or past the limit on memory for its size; {_REMEDY}",
            most_cells=limits.SHEET_CELLS,
            most_bytes=limits.SHEET_BYTES,
            head_cells=head_cells,
        )
        self.from_1904: bool = about["from_1904"]
        self._too_large = {
            name: why for name, why in about["sheets"].items() if isinstance(why, str)
        }
        stream = io.BytesIO(body)
        self._sheets: dict[str, bytes] = {
            name: stream.read(0 if name in self._too_large else n)
            for name, n in about["sheets"].items()
        }

    def candidates(self) -> list[str]:
        """The sheets that may hold the table."""
        sheets = self._sheets
        filled = [name for name in sheets if sheets[name].strip() or name in self._too_large]
        numeric = [
            name for name in filled if _holds_numbers(sheets[name]) or name in self._too_large
        ]
        return numeric or filled

    def choose(self, reading: Reading) -> str:
        names = list(self._sheets)
        if reading.options.sheet is not None:
            known = {str(i): n for i, n in enumerate(names, 1)} | {n.lower(): n for n in names}
            if (name := known.get(str(reading.options.sheet).lower())) is None:
                raise DataError(
                    f"there is no sheet {reading.options.sheet!r}; the workbook has {listed(names)}"
                )
            reading.use("sheet")
        else:
            if not (found := self.candidates()):
                raise DataError("the workbook is empty")
            name = reading.choose(
                "sheet", found, f"several sheets may hold the table ({listed(found)})"
            )
        if len(names) > 1:
            reading.note(f"Read from the sheet {name!r}.")
        return name

    def text(self, name: str) -> bytes:
        if name in self._too_large:
            raise DataError(
                f"with {self._too_large[name]}, the sheet {name!r} is past the limit of "
                f"{limits.SHEET_CELLS // 10**6} million cells and {limits.SHEET_BYTES // 10**6} MB "
                f"of text; {_REMEDY}"
            )
        return self._sheets[name]
