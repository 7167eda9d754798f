"""The routes, and the guards of a page that serves one person on one machine."""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import resources
from urllib.parse import urlencode

from flask import Flask, Response, abort, redirect, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from pyhydro.base.errors import DataError, FitError
from pyhydro.reading.limits import allowing
from pyhydro.web import downloads, limits, view
from pyhydro.web.choices import Choices
from pyhydro.web.study import Study
from pyhydro.web.uploads import EXAMPLES, TOO_LARGE, TOO_MANY, Uploads, are_same_files
from pyhydro.web.wording import BothWordings

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src data:; "
        "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}
_STATIC = {
    "report.css": ("pyhydro.report", "templates/style.css", "text/css"),
    "page.css": ("pyhydro.web", "static/page.css", "text/css"),
    "page.js": ("pyhydro.web", "static/page.js", "text/javascript"),
}


def _is_local() -> bool:
    """Another site may point its own name at this machine, or post here from its own page."""
    host = request.headers.get("Host", "")
    port = request.environ["SERVER_PORT"]
    own = {
        f"{name}{end}"
        for name in ("127.0.0.1", "localhost")
        for end in (f":{port}", "" if port == "80" else f":{port}")
    }
    # A link from elsewhere may open the empty page, and no more.
    entering = (request.method, request.path, request.query_string) == ("GET", "/", b"")
    return (
        host in own
        and request.headers.get("Origin", f"http://{host}") == f"http://{host}"
        and (entering or request.headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin"))
    )


def _with_new_files(uploads: Uploads, choices: Choices) -> Choices:
    """Raises if the files are unreadable whatever is asked, so that the earlier ones stay."""
    dropped = [(f.filename, f.read()) for f in request.files.getlist("upload") if f.filename]
    example = request.form.get("example", "")
    if not dropped and example not in EXAMPLES:
        return choices
    key = example if example in EXAMPLES else uploads.add(dropped)
    earlier = choices.typed.get("files")
    fresh = choices.changed(files=key)
    if earlier and not are_same_files(earlier, key):
        fresh = fresh.changed(**dict.fromkeys(choices.form.of_the_file, ""))
    try:
        with view.working(BothWordings(fresh)):
            study = Study(uploads, fresh)
        with view.working(BothWordings(study.choices)):
            study.contents()
    except DataError as error:
        if error.option is None and earlier and not choices.analysis.intake.several:
            uploads.forget(key)
            raise
    return fresh


def _address_after(uploads: Uploads, choices: Choices) -> str:
    """Of the page that answers a form. Beside the choices it says how that page is to be shown."""
    if "clear" in request.form:
        fresh = Choices({"files": choices.typed.get("files", "")})
        cleared = []
    else:
        fresh = _with_new_files(uploads, choices)
        cleared = [key for key in choices.typed if key not in fresh.typed]
    showing = {"cleared": " ".join(cleared), "quick": request.form.get("quick", "")}
    return "/?" + urlencode(fresh.typed | {key: text for key, text in showing.items() if text})


def _download(uploads: Uploads, choices: Choices, kind: str) -> Response | None:
    with view.working(BothWordings(choices)):
        study = Study(uploads, choices)
    # The files may have chosen another analysis, which has other options.
    with view.working(BothWordings(study.choices)):
        return downloads.download(study, kind)


def create_app() -> Flask:
    app = Flask(__name__, static_folder=None)
    uploads = Uploads()
    # The files, and the rest of the form.
    most_bytes = limits.UPLOAD_BYTES + 200_000
    app.config.update(MAX_CONTENT_LENGTH=most_bytes)
    # One analysis at a time: it bounds memory, and the uploads and plots are not safe in threads.
    lock = threading.Lock()

    @contextmanager
    def turn() -> Iterator[None]:
        with lock, allowing(limits.READING):
            yield

    @app.before_request
    def guard() -> ResponseReturnValue | None:
        if not _is_local():
            return Response(
                "This page answers only to itself, at 127.0.0.1.\n", 403, mimetype="text/plain"
            )
        return None

    @app.before_request
    def refuse_repeats() -> ResponseReturnValue | None:
        repeated = [key for key, texts in request.args.lists() if len(set(texts)) > 1]
        if not repeated:
            return None
        message = f"the address gives {repeated[0]!r:.40} two values; keep one"
        with turn():
            return view.render(uploads, Choices({}), message), 400

    @app.after_request
    def harden(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    @app.get("/")
    def page() -> ResponseReturnValue:
        with turn():
            return view.render(
                uploads,
                Choices(request.args),
                cleared=request.args.get("cleared", "").split(),
                quick="quick" in request.args,
            )

    @app.post("/open")
    def submit() -> ResponseReturnValue:
        choices = Choices(request.form)
        with turn():
            try:
                return redirect(_address_after(uploads, choices), 303)
            except DataError as error:
                return view.render(uploads, choices, str(error)), 422

    @app.get("/download.<kind>")
    def download(kind: str) -> ResponseReturnValue:
        choices = Choices(request.args)
        if "files" not in choices.typed:
            abort(404)
        with turn():
            try:
                found = _download(uploads, choices, kind)
            except (DataError, FitError) as error:
                return view.render(uploads, choices, str(error)), 422
        return found or abort(404)

    @app.get("/static/<name>")
    def static(name: str) -> ResponseReturnValue:
        package, file, kind = _STATIC.get(name) or abort(404)
        return Response((resources.files(package) / file).read_bytes(), mimetype=kind)

    @app.errorhandler(HTTPException)
    def refuse(error: HTTPException) -> ResponseReturnValue:
        large = isinstance(error, RequestEntityTooLarge)
        message = "there is nothing at that address"
        if large:
            fits = (request.content_length or math.inf) <= most_bytes
            message = TOO_MANY if fits else TOO_LARGE
        with turn():
            return view.render(
                uploads, Choices(request.args if large else {}), message
            ), error.code or 400

    return app
