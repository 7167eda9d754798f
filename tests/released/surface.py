"""Lists what a release offers: its names, arguments, flags, routes, keys and doubts."""

import inspect
import re
from pathlib import Path

import pyhydro as ph
from pyhydro.web.app import create_app

from released.faces import output_of, upload
from support import ROOT


def parameters(function):
    """Return each parameter's default, and in their order those that may be given by position."""
    positional = []
    defaults = {}
    for name, parameter in inspect.signature(function).parameters.items():
        gathers = parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
        if gathers or name.startswith("_"):
            continue
        if parameter.kind is parameter.POSITIONAL_OR_KEYWORD:
            positional.append(name)
        defaults[name] = repr(parameter.default)
    return {"positional": positional, "defaults": defaults}


def signatures_in(module):
    signatures = {}
    for name in module.__all__:
        item = getattr(module, name)
        signatures[name] = parameters(item) if inspect.isfunction(item) else {}
        if inspect.isclass(item) and not issubclass(item, BaseException | int | str):
            for member, value in inspect.getmembers(item):
                if not member.startswith("_"):
                    signatures[f"{name}.{member}"] = parameters(value) if callable(value) else {}
    return signatures


def members_of(result):
    """Return the public members of a result, with the arguments of its methods and summaries."""
    built_in = {name for base in (str, tuple) if isinstance(result, base) for name in dir(base)}
    members = {}
    for name in dir(result):
        if not name.startswith("_") and name not in built_in:
            member = inspect.getattr_static(result, name)
            members[name] = parameters(member) if inspect.isfunction(member) else {}
    if isinstance(result, tuple):
        members["as a tuple"] = list(result._fields)
    if hasattr(result, "document"):
        # `summary`, `to_dict`, `to_frame` and `report` hand their arguments on to this method.
        members["arguments of a summary"] = parameters(result._describe)
    return members


def signatures():
    made_by_users = {name: parameters(getattr(ph, name)) for name in ("Record", "Censored", "MCMC")}
    return signatures_in(ph) | made_by_users


def _helps():
    listing = output_of("--help").partition("Commands")[2]
    commands = re.findall(r"^  (\w+)  ", listing, re.MULTILINE)
    return {command: output_of(command, "--help") for command in commands}


def flags():
    return {
        command: dict.fromkeys(re.findall(r"(?<![\w-])--[a-z][\w-]*", text), True)
        for command, text in _helps().items()
    }


def _defaults_in(text):
    entries = (" ".join(entry.split()) for entry in text.split("\n  --")[1:])
    stated = (re.match(r"([\w-]+).*?\[default: (.*?)\]", entry) for entry in entries)
    return {f"--{match[1]}": match[2] for match in stated if match}


def flag_defaults():
    return {command: _defaults_in(text) for command, text in _helps().items()}


def controls():
    page = create_app().test_client().get("/").text
    names = re.findall(r'<(?:input|select|textarea)[^>]* name="(\w+)"', page)
    return dict.fromkeys(names, True)


def _texts_for(box):
    if box.choices:
        return [text for text in box.choices if text]
    return ["yes" if box.kind is bool else "7"]


def page_keys():
    """Return, for each key of the page's address and each analysis and sample that heeds it, the
    flags that it stands for. Its other choices have their flags in one analysis."""
    from pyhydro.web.choices import Choices
    from pyhydro.web.controls import form

    def flags_of(**typed):
        return " ".join(Choices(typed).flags())

    keys = {}
    for key, box in form().boxes.items():
        first, *others = _texts_for(box)
        keys[key] = {}
        for analysis in box.analyses:
            for sample in box.samples if analysis in form().sampled else [""]:
                address = {"analysis": analysis, "sample": sample}
                keys[key][f"{analysis} {sample}".strip()] = flags_of(**address, **{key: first})
        shown = {"analysis": box.analyses[0], "sample": box.samples[0]}
        keys[key]["other choices"] = {text: flags_of(**shown, **{key: text}) for text in others}
    return keys


def routes():
    """Return the status and the type of the answer at each address."""
    client = create_app().test_client()
    fit = "files=nile&uncertainty=none"
    storm = f"files={upload(client, ['rain-maxima.csv'])}&analysis=idf&storm=10,1h,15min"
    answers = {
        "/": client.get("/"),
        "/?quick": client.get(f"/?{fit}&quick=yes"),
        "/open": client.post("/open", data={"example": "nile"}),
        "/download.psf": client.get("/download.psf?files=nile&analysis=bulletin17c"),
    }
    for name in ("report.css", "page.css", "page.js"):
        answers[f"/static/{name}"] = client.get(f"/static/{name}")
    for kind in ("html", "csv", "json", "xlsx"):
        answers[f"/download.{kind}"] = client.get(f"/download.{kind}?{fit}")
    for kind in ("swmm", "storm_csv"):
        answers[f"/download.{kind}"] = client.get(f"/download.{kind}?{storm}")
    return {route: [answer.status_code, answer.mimetype] for route, answer in answers.items()}


def doubt_codes():
    """Return the codes that the manual lists and the package has."""
    manual = (ROOT / "docs/fitting/doubts.md").read_text()
    # A row's codes are in the first of its cells that starts with one.
    cells = re.findall(r"^\|(?:[^`|]*\|)?? (`[^|]*)\|", manual, re.MULTILINE)
    source = "".join(path.read_text() for path in Path(ph.__file__).parent.rglob("*.py"))
    listed = re.findall(r"`(\w+)`", " ".join(cells))
    return {code: True for code in listed if f'"{code}"' in source}


PROGRAMS = {
    "signatures": signatures,
    "signatures of legacy": lambda: signatures_in(ph.legacy),
    "signatures of priors": lambda: signatures_in(ph.priors),
    "flags": flags,
    "defaults of flags": flag_defaults,
    "controls": controls,
    "keys of the page": page_keys,
    "routes": routes,
    "codes of doubts": doubt_codes,
}
