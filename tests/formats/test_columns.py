"""A plan's routes as columns."""

import io

import pandas as pd
import pytest
from msgspec.structs import replace

import sspp
from tests.formats.support import SAMPLES, places

NOON_S = 1_533_124_800.0


def test_pandas_takes_a_plans_routes():
    plan = sspp.plan(sspp.load("delta-rush"))
    rows = pd.DataFrame(sspp.to_columns(plan)).query("callsign == 'KLM1023'")
    planned = plan.find("KLM1023")
    assert rows[["t_s", "lat", "lon"]].to_numpy().tolist() == [[one.t, one.lat, one.lon] for one in planned.route]
    assert (set(rows.status), set(rows.delay_s), rows.locked.dtype) == ({"rerouted"}, {planned.delay_s}, bool)


def test_only_the_columns_that_apply_are_there():
    empty = replace(sspp.load("head-on"), aircraft=())
    assert list(sspp.to_columns(empty)) == ["callsign", "t_s", "x_nmi", "y_nmi", "level", "speed_kt", "locked"]
    with pytest.raises(sspp.InputError, match="a str has none"):
        sspp.to_columns("head-on")


def test_a_recording_keeps_its_utc(tmp_path):
    recorded = replace(sspp.load("delta-rush"), recorded_at_s=NOON_S)
    sspp.save(recorded, path := tmp_path / "routes.csv")
    for frame in (
        pd.DataFrame(sspp.to_columns(recorded)),
        pd.read_csv(io.StringIO(path.read_text()), parse_dates=["utc"]),
    ):
        seconds = (frame.utc - pd.Timestamp("2018-08-01 12:00Z")).dt.total_seconds()
        assert seconds.tolist() == pytest.approx(frame.t_s.tolist(), abs=1e-3)
    assert sspp.load(path, sector="delta").recorded_at_s == NOON_S


def test_a_frame_of_flights_opens_as_its_file_does():
    frame = pd.read_csv(SAMPLES / "flights.csv").assign(to_level=None, via=float("nan"))
    assert sspp.load(frame, sector="delta").aircraft == sspp.load(SAMPLES / "flights.csv", sector="delta").aircraft


@pytest.mark.parametrize("table", [dict, pd.DataFrame])
def test_routes_as_columns_open_again(table):
    planned = replace(sspp.plan(sspp.load("delta-rush")).apply(), recorded_at_s=NOON_S)
    opened = sspp.load(table(sspp.to_columns(planned)), sector="delta")
    routes = [{one.callsign: places(one.route) for one in sspp.check(one).aircraft} for one in (planned, opened)]
    assert routes[0] == routes[1]
    assert opened.recorded_at_s == NOON_S
