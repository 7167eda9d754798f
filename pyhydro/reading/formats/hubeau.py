"""France's Hub'Eau. No unit is written: flows are in l/s, and levels in mm."""

from pyhydro.reading.formats import _sandre
from pyhydro.reading.reading import Reading
from pyhydro.reading.series import make_series
from pyhydro.reading.source import Source
from pyhydro.reading.tables import dating, numbers
from pyhydro.records.origin import Origin
from pyhydro.records.record import Record

NAME = "Hub'Eau"
_SUFFIXES = "_elab", ""


def recognises(source: Source) -> bool:
    return any(source.is_headed(f"resultat_obs{end}", f"grandeur_hydro{end}") for end in _SUFFIXES)


def read(source: Source, reading: Reading) -> Record:
    suffix = next(end for end in _SUFFIXES if source.is_headed(f"resultat_obs{end}"))
    table = source.table_under((f"resultat_obs{suffix}",), reading)
    place = next(
        (n for n in ("code_station", "code_site") if n in table and any(table[n].distinct)), None
    )
    station = table.keep_station(table[place], reading) if place else ""
    reading.asks_for(f"resultat_obs{suffix}")
    quantities = table[f"grandeur_hydro{suffix}"]
    quantity = reading.choose_column(quantities.distinct, ["QmnJ", "QmJ", "Q"])
    table.keep(quantities.among(quantity), reading, f"of quantities other than {quantity}")
    values = numbers.parse_ungrouped(table[f"resultat_obs{suffix}"], reading)
    ending = "" if suffix else "_obs"
    codes = (
        "code_statut",
        f"code_qualification{ending}",
        f"code_methode{ending}",
        "code_continuite",
    )
    _sandre.screen(table, values, reading, codes)
    if quantity.startswith("H"):
        reading.note("The values are levels, not flows.")
    series = make_series(
        dating.parse_dates(table[f"date_obs{suffix}"], reading), values, table.lines, reading
    )
    unit = {"Q": "l/s", "H": "mm"}.get(quantity[:1])
    origin = Origin(daily_peaks=quantity[1:3] == "IX")
    return Record(series, unit, f"{NAME} {station} {quantity}", _origin=origin)
