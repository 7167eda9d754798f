"""From a face's options to the records of a file. Their doubts travel with them."""

from collections.abc import Iterator

from pyhydro.analyses.steps import options
from pyhydro.base.errors import DataError
from pyhydro.reading.containers import FileLike
from pyhydro.reading.opened import Entry, Opened
from pyhydro.reading.options import Reading
from pyhydro.records.record import Record


def _opened(file: FileLike | Opened, asked: options.Reading) -> Opened:
    return file if isinstance(file, Opened) else Opened.of(file, asked.encoding)


def one(file: FileLike | Opened, asked: options.Reading) -> Record:
    reading = Reading.of(**vars(asked))
    return _opened(file, asked).one(reading)


def each(file: FileLike | Opened, asked: options.Reading) -> Iterator[Entry]:
    """No fault of a file is raised, so that a run over many goes on."""
    reading = Reading.of(**vars(asked))
    try:
        yield from _opened(file, asked).each(reading)
    except DataError as error:
        yield "", error
    except MemoryError:
        yield "", DataError("there is not enough memory to read the file")
