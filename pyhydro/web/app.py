"""The routes, and the guards of a page that serves one person on one machine."""

import threading
from importlib import resources
from pathlib import PurePath

from flask import Flask, Response, abort, redirect, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge
from werkzeug.utils import secure_filename

from pyhydro.base.errors import DataError, FitError
from pyhydro.report.formatting import csv_of, json_of
from pyhydro.web import limits, view
from pyhydro.web.choices import Choices
from pyhydro.web.study import Study
from pyhydro.web.uploads import EXAMPLES, TOO_LARGE, Uploads
from pyhydro.web.wording import PageWording, of_the_command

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
_DOWNLOADS = {"html": "text/html", "csv": "text/csv", "json": "application/json"}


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
    replacing = "files" in choices.typed
    stale = choices.form.of_the_file if replacing else []
    fresh = choices.changed(files=key, **dict.fromkeys(stale, ""))
    try:
        with view.working(PageWording(fresh)):
            Study(uploads, fresh).contents()
    except DataError as error:
        if error.option is None and replacing and not choices.analysis.intake.several:
            uploads.forget(key)
            raise
    return fresh


def _download(uploads: Uploads, choices: Choices, kind: str) -> Response:
    with view.working(PageWording(choices)):
        study = Study(uploads, choices)
    with view.working(of_the_command(study.choices)):
        document = study.outcome()
        if kind == "html":
            text = document.html([("Command", study.command())])
        else:
            text = (csv_of(document.rows) if kind == "csv" else json_of(document.data)) + "\n"
    stem = secure_filename(PurePath(choices.typed.get("file") or study.files.names[0]).stem)
    name = f"{stem or 'pyhydro'}-{study.choices.analysis.name}.{kind}"
    return Response(
        text, 200, {"Content-Disposition": f'attachment; filename="{name}"'}, _DOWNLOADS[kind]
    )


def create_app() -> Flask:
    app = Flask(__name__, static_folder=None)
    uploads = Uploads()
    app.config.update(MAX_CONTENT_LENGTH=limits.UPLOAD_BYTES + 200_000)
    # One analysis at a time: it bounds memory, and neither warnings nor plots are safe in threads.
    turn = threading.Lock()

    @app.before_request
    def guard() -> ResponseReturnValue | None:
        if not _is_local():
            return Response(
                "This page answers only to itself, at 127.0.0.1.\n", 403, mimetype="text/plain"
            )
        return None

    @app.after_request
    def harden(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    @app.get("/")
    def page() -> ResponseReturnValue:
        with turn:
            return view.render(uploads, Choices(request.args))

    @app.post("/open")
    def submit() -> ResponseReturnValue:
        choices = Choices(request.form)
        with turn:
            try:
                return redirect(f"/?{_with_new_files(uploads, choices).query}", 303)
            except DataError as error:
                return view.render(uploads, choices, str(error)), 422

    @app.get("/download.<kind>")
    def download(kind: str) -> ResponseReturnValue:
        choices = Choices(request.args)
        if kind not in _DOWNLOADS or "files" not in choices.typed:
            abort(404)
        with turn:
            try:
                return _download(uploads, choices, kind)
            except (DataError, FitError) as error:
                return view.render(uploads, choices, str(error)), 422

    @app.get("/static/<name>")
    def static(name: str) -> ResponseReturnValue:
        package, file, kind = _STATIC.get(name) or abort(404)
        return Response((resources.files(package) / file).read_bytes(), mimetype=kind)

    @app.errorhandler(HTTPException)
    def refuse(error: HTTPException) -> ResponseReturnValue:
        large = isinstance(error, RequestEntityTooLarge)
        with turn:
            message = TOO_LARGE if large else "there is nothing at that address"
            return view.render(
                uploads, Choices(request.args if large else {}), message
            ), error.code or 400

    return app
