"""The options of the tests that compare the years of a record, or any samples."""

from dataclasses import dataclass
from typing import Annotated, ClassVar

from pyhydro.framework.options import typed
from pyhydro.framework.options.option import About
from pyhydro.framework.options.sampling import MaxMissing, YearStart


@dataclass
class SampleOptions:
    TITLE: ClassVar = "The samples"

    year_start: YearStart = 1
    max_missing: MaxMissing = 0.1
    effective_size: Annotated[
        str | None,
        About(
            "The independent values in a sample. By default it is estimated (auto) for dated "
            "series, and is the full size otherwise.",
            "N|auto",
            parse=typed.number_or_word,
        ),
    ] = None
    class_table: Annotated[
        bool, About("The file is a table of counts, with a row for each sample.")
    ] = False
    sizes: Annotated[
        str | None,
        About(
            "The size of each sample, where the class table has frequencies.",
            "N,N,...",
            parse=typed.numbers,
        ),
    ] = None
    convention: Annotated[
        str | None,
        About("Answer as the original did, with the paper's p-values and labels.", "1986"),
    ] = None
