"""What heads a report."""

from dataclasses import dataclass
from typing import Annotated, ClassVar

from pyhydro.analyses.options.option import About, Control, Fold

_IN_THE_FOLD = Control(fold=Fold.REPORT)


@dataclass
class CoverOptions:
    TITLE: ClassVar = "The heading of the report"

    project: Annotated[str | None, About("The name of the project.", page=_IN_THE_FOLD)] = None
    site: Annotated[str | None, About("The name of the site.", page=_IN_THE_FOLD)] = None
    author: Annotated[str | None, About("Who made the study.", page=_IN_THE_FOLD)] = None
