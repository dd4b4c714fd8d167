import gzip
import json
import sys
from types import SimpleNamespace

import pandas as pd
import pyarrow as pa
import pytest

from sspp import InputError, Wind, load
from sspp.formats import files
from sspp.formats.recordings import gather, parquet, read
from tests.formats.sky import BENT, TEN, WEST, as_csv, changed, columns, flight
from tests.formats.support import SECTOR, said

OAK, ELM = flight("OAK1", BENT, [(200, 33000), (320, 35000)]), flight("ELM2", WEST)
FLOWN = {"sector": SECTOR, "flights": "flown"}
OPENSKY = {
    "timestamp": "time",
    "latitude": "lat",
    "longitude": "lon",
    "altitude": "baroaltitude",
    "groundspeed": "velocity",
    "track": "heading",
    "vertical_rate": "vertrate",
}
RECEIVER = {
    "timestamp": "now",
    "icao24": "hex",
    "callsign": "flight",
    "latitude": "lat",
    "longitude": "lon",
    "altitude": "alt_baro",
    "groundspeed": "gs",
    "vertical_rate": "baro_rate",
}


def frame(reports=OAK + ELM):
    table = pd.DataFrame(reports)
    return table.assign(timestamp=pd.to_datetime(table.timestamp, unit="s", utc=True))


def metric(table):
    table = table.assign(altitude=table.altitude * 0.3048, groundspeed=table.groundspeed * 1852 / 3600)
    return table.assign(vertical_rate=table.vertical_rate * 0.3048 / 60)


def lines(records):
    return "".join(json.dumps(record) + "\n" for record in records)


def picked(report, *keys):
    return {key: report[key] for key in ("timestamp", "icao24", *keys)}


def messages(reports):
    for report in reports:
        yield picked(report, "callsign")
        yield picked(report, "groundspeed", "track", "vertical_rate")
        yield picked(report, "latitude", "longitude", "altitude")


def trace(reports, **details):
    rows = [
        [
            r["timestamp"] - TEN,
            r["latitude"],
            r["longitude"],
            r["altitude"],
            450,
            r["track"],
            0,
            r["vertical_rate"],
            None,
        ]
        for r in reports
    ]
    for row in rows[3::8]:
        row[8] = {"flight": reports[0]["callsign"].ljust(8), **details}
    return {"icao": reports[0]["icao24"], "t": "B738", "timestamp": TEN, "trace": rows}


def playback(reports):
    track = [
        picked(r, "latitude", "longitude")
        | {"altitude": {"feet": r["altitude"], "meters": 1}, "speed": {"kmh": 1, "kts": 450}, "heading": r["track"]}
        for r in reports
    ]
    one = {"identification": {"callsign": reports[0]["callsign"]}, "track": track}
    return {"result": {"request": {}, "response": {"data": {"flight": one}}}}


def position_cells(reports):
    rows = ('{timestamp},x,{callsign},"{latitude},{longitude}",{altitude},450,{track}\n'.format(**r) for r in reports)
    return "Timestamp,UTC,Callsign,Position,Altitude,Speed,Direction\n" + "".join(rows)


@pytest.fixture
def expected(write):
    return load(write(as_csv(OAK, ELM), "plain.csv"), **FLOWN).aircraft


TEXTS = {
    **{
        f"pandas by {orient}": lambda orient=orient: frame().to_json(orient=orient, date_format="iso")
        for orient in ("columns", "records", "index", "split", "table")
    },
    "lists": lambda: json.dumps(columns(OAK + ELM) | {"squawk": [float("nan")] * len(OAK + ELM)}),
    "pyopensky": lambda: metric(frame()).to_csv(),
    "opensky": lambda: metric(frame()).rename(columns=OPENSKY).to_csv(),
    "stream": lambda: lines({RECEIVER.get(k, k): v for k, v in r.items()} | {"t": "B738"} for r in OAK + ELM),
    "messages": lambda: lines(messages(OAK + ELM)),
    "cut off": lambda: lines(OAK + ELM) + '{"timestamp": 17',
    "traces": lambda: lines(map(trace, (OAK, ELM))),
    "traces in ms": lambda: lines(trace(reports) | {"timestamp": str(TEN * 1000)} for reports in (OAK, ELM)),
    "playbacks": lambda: json.dumps([playback(OAK), playback(ELM)]),
    "position cells": lambda: position_cells(OAK + ELM),
    "positions alone": lambda: frame().drop(columns=["groundspeed", "track", "vertical_rate"]).to_csv(),
}


@pytest.mark.parametrize("kind", TEXTS)
def test_each_layout_gives_the_same_flights(kind, opened, expected):
    assert opened(TEXTS[kind](), **FLOWN).aircraft == expected


FRAMES = {
    "pandas": frame,
    "indexed by time": lambda: frame().set_index("timestamp"),
    "local time": lambda: frame().assign(timestamp=frame().timestamp.dt.tz_convert("Asia/Tokyo")),
    "nullable": lambda: frame(changed(OAK, [3], groundspeed=None, callsign=None) + ELM).convert_dtypes(),
    "on arrow": lambda: frame().convert_dtypes(dtype_backend="pyarrow"),
    "arrow": lambda: pa.Table.from_pandas(frame()),
    "traffic": lambda: SimpleNamespace(data=frame()),
    "flights": lambda: [SimpleNamespace(data=frame(reports)) for reports in (OAK, ELM)],
    "dict": lambda: columns(OAK + ELM),
    "records": lambda: OAK + ELM,
}


@pytest.mark.parametrize("kind", FRAMES)
def test_a_table_in_memory_gives_the_same_flights(kind, expected):
    assert load(FRAMES[kind](), **FLOWN).aircraft == expected


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (5, "the int: it is neither a file's name nor a table"),
        ([], "the list: "),
        (frame().drop(columns="latitude"), "the DataFrame: recorded traffic needs a column for the latitude"),
        (frame()[:0], "holds no reports"),
        (columns(OAK) | {"track": [90]}, "each needs as many"),
    ],
    ids=range(5),
)
def test_what_is_no_table_of_reports_is_refused(source, message):
    with pytest.raises(InputError, match=message):
        load(source)


@pytest.mark.parametrize("document", [trace(OAK), playback(OAK)], ids=["readsb", "flightradar"])
def test_one_aircrafts_document_opens_with_no_flags(document, opened):
    (aircraft,) = opened(json.dumps(document, indent=1)).aircraft
    assert (aircraft.callsign, aircraft.level, aircraft.speed_kt) == ("OAK1", 330, 450)


def test_a_trace_gives_its_wind_and_no_geometric_altitude(opened):
    document = trace(ELM, wd=214, ws=41)
    for row in document["trace"][20:40]:
        row[3], row[6] = 35800, 8
    scenario = opened(json.dumps(document), **FLOWN)
    assert (scenario.wind, len(scenario.aircraft[0].recorded.levels)) == ((Wind(214, 41, 350),), 1)
    assert "20 altitudes not barometric" in said(scenario)


def test_a_receivers_other_keys_for_the_track_and_the_selected_altitude(opened):
    report = {"hex": "a", "lat": 50.5, "lon": 5, "alt_baro": 31200, "gs": 450, "baro_rate": 1800}
    text = json.dumps({"now": TEN, "aircraft": [report | {"calc_track": 0, "nav_altitude_fms": 35008}]})
    (aircraft,) = opened(text, sector=SECTOR).aircraft
    assert (aircraft.to_level, round(aircraft.route[-1].lat, 1)) == (350, 51)


@pytest.mark.parametrize("altitude", ["10668", '"10,668"'])
def test_openskys_names_mean_metres_with_no_time_too(altitude, opened):
    text = f"icao24,callsign,longitude,latitude,baro_altitude,velocity,true_track\na,OAK1,5,50.5,{altitude},231.5,90\n"
    (aircraft,) = opened(text).aircraft
    assert (aircraft.level, round(aircraft.speed_kt)) == (350, 450)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (frame().assign(altitude=metric(frame()).altitude), "seems to be in metres, but groundspeed not in m/s"),
        (frame().assign(altitude=350), "may be in flight levels"),
        (frame().rename(columns=OPENSKY), "too high for metres"),
    ],
    ids=range(3),
)
def test_units_that_could_be_either_are_refused(table, message, refusal):
    assert message in refusal(table.to_csv())


def test_a_log_with_no_name_is_one_aircraft(opened):
    scenario = opened(position_cells(changed(OAK, range(999), callsign="")), **FLOWN)
    assert [one.callsign for one in scenario.aircraft] == ["UNNAMED"]


@pytest.fixture
def folder(write, tmp_path):
    write(gzip.compress(json.dumps(trace(ELM)).encode()), "day/trace_full.json")
    write(as_csv(OAK[:30]), "day/first.csv")
    frame(OAK[30:]).to_parquet(tmp_path / "day/second.parquet")
    write('{"history": 120}', "day/receiver.json")
    return tmp_path / "day"


def test_a_folder_a_pattern_and_a_list_are_each_one_recording(folder, expected):
    for source in (folder, f"{folder}/*", sorted(folder.iterdir()), folder.iterdir()):
        scenario = load(source, **FLOWN)
        assert (scenario.name, scenario.aircraft) == ("day", expected)
        assert "1 file passed over, as not recorded traffic: receiver.json" in said(scenario)


def test_the_command_line_joins_files_when_asked(folder, cli):
    out = cli("check", *folder.iterdir(), "--join", "--flights", "flown", "--json").out
    assert sorted(one["callsign"] for one in json.loads(out)["aircraft"]) == ["ELM2", "OAK1"]


def test_a_fault_in_one_of_several_files_names_it(folder, write):
    write(json.dumps(OAK)[:-99], "day/third.json")
    with pytest.raises(InputError, match=r"day: third\.json: the JSON is cut off"):
        load(folder)


@pytest.fixture
def history(tmp_path):
    """As OpenSky gives it, with a flight that is far away and one that is hours later."""
    others = flight("FAR", [(20, 3.9), (20, 6.1)]) + flight("LATE", start_s=4 * 3600)
    table = metric(frame(OAK + others + ELM)).rename(columns=OPENSKY)
    table.assign(serials=[[1, 2]] * len(table)).to_parquet(path := tmp_path / "history", row_group_size=50)
    return path


def test_parquet_is_sifted_by_sector_and_time_as_it_is_read(history, expected, monkeypatch):
    assert load(history, until="11:00", **FLOWN).aircraft == expected
    monkeypatch.setattr(read, "_SIFTED_ROWS", 100)
    monkeypatch.setattr(parquet, "_BATCH_ROWS", 40)
    monkeypatch.setattr(gather, "MAX_REPORTS", len(OAK + ELM))
    scenario = load(history, until="11:00", **FLOWN)
    assert scenario.aircraft == expected
    assert "passed over 168 rows" in said(scenario)
    with pytest.raises(InputError, match=r"past the limit of 144; .* --since"):
        load(history, **FLOWN)


def test_parquet_that_is_damaged_or_has_no_reader_is_refused(history, refusal, monkeypatch):
    assert "cut off or damaged" in refusal(history.read_bytes()[:-99])
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    assert 'pip install "sspp[parquet]"' in refusal(history.read_bytes())


def test_a_recording_has_a_size_limit_of_its_own(opened, refusal, monkeypatch):
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 1000)
    assert opened(as_csv(OAK)).aircraft
    monkeypatch.setattr(files, "MAX_RECORDING_BYTES", 2000)
    assert "larger than the limit" in refusal(as_csv(OAK))
