"""The command that opens the page."""

from typing import Annotated

from pyhydro.analyses.steps.options import Help
from pyhydro.base.errors import DataError


def serve(
    port: Annotated[int | None, Help("By default 8417, or a free one.")] = None,
    browser: Annotated[bool, Help("Open the page at once.", flags="--browser/--no-browser")] = True,
) -> None:
    """Open a page in the browser, on this machine only, for analyses without code.

    pyhydro serve
    """
    try:
        from pyhydro.web import server
    except ModuleNotFoundError as error:
        if error.name not in ("flask", "waitress", "werkzeug"):
            raise
        raise DataError(
            'the page needs the extra "web". In pyhydro\'s folder run: pip install ".[web]"; or '
            "anywhere: pip install flask waitress"
        ) from error
    server.serve(port, browser, lambda message: print(message, flush=True))
