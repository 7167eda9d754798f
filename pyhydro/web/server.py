"""Serves the page to this machine alone."""

import logging
import socket
import threading
import webbrowser
from collections.abc import Callable

import waitress

from pyhydro.base.errors import DataError
from pyhydro.web import limits
from pyhydro.web.app import create_app

USUAL_PORT = 8417


def _listening(port: int | None) -> socket.socket:
    """If no port is asked for and the usual one is taken, any free one serves."""
    for wanted in (USUAL_PORT, 0) if port is None else (port,):
        try:
            return socket.create_server(("127.0.0.1", wanted))
        except (OSError, OverflowError) as error:
            failure = error
    raise DataError(f"cannot listen on port {port}: {failure}; choose another with --port")


def serve(port: int | None, browser: bool, tell: Callable[[str], None]) -> None:
    app = create_app()
    listening = _listening(port)
    address = f"http://127.0.0.1:{listening.getsockname()[1]}/"
    # Past the page's own limit there is room for its message to get through.
    server = waitress.create_server(
        app, sockets=[listening], max_request_body_size=4 * limits.UPLOAD_BYTES, ident="pyhydro"
    )
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    # The first answer would otherwise wait for the imports and the fonts.
    threading.Thread(target=app.test_client().get, args=("/?files=portpirie",), daemon=True).start()
    tell(f"The page is at {address} - press Ctrl-C to stop")
    if browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    server.run()
