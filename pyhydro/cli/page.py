"""The command that opens the page."""

from typing import Annotated

from pyhydro.base.errors import DataError
from pyhydro.cli.options import Command, Heading
from pyhydro.framework.options.option import About


def serve(
    port: Annotated[int | None, About("By default 8417, or a free one.")] = None,
    browser: Annotated[
        bool, About("Open the page at once.", flags="--browser/--no-browser")
    ] = True,
) -> None:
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


SERVE = Command(
    "serve",
    serve,
    "Open a page in the browser, on this machine only, for analyses without code.",
    ("",),
    heading=Heading.PAGE,
)
