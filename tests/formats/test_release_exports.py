"""One plan, as version 1.0.0 exported it in each format, opens whole."""

import pytest

import sspp
from sspp.geometry import course, current, state_at
from tests.formats.support import SAMPLES, places

EXPORTS = SAMPLES / "release_exports"


@pytest.mark.parametrize(("extension", "within_nmi"), [("csv", 1e-4), ("geojson", 1e-4), ("scn", 0.15)])
def test_every_flight_is_where_it_was(extension, within_nmi):
    saved = sspp.load(EXPORTS / "plan.toml")
    opened = sspp.load(EXPORTS / f"plan.{extension}", sector="delta" if extension == "csv" else None)
    assert [one.callsign for one in opened.aircraft] == ["LOCKED", "TURNS", "CLIMBS"]
    assert opened.aircraft[0].locked == (extension != "scn")
    for theirs, ours in zip(saved.aircraft, opened.aircraft, strict=True):
        for t in range(0, round(current(saved.air, theirs).end_s), 60):
            was, now = state_at(saved.air, theirs, t), state_at(opened.air, ours, t)
            assert course(was.point, now.point)[1] < within_nmi
            assert now.level == pytest.approx(was.level, abs=0.5)


@pytest.mark.parametrize("extension", ["geojson", "scn"])
def test_the_airspace_is_what_it_was(extension):
    saved, opened = (sspp.load(EXPORTS / f"plan.{one}") for one in ("toml", extension))
    assert set(places(opened.sector.boundary)) == set(places(saved.sector.boundary))
    assert [(zone.name, zone.max_level, set(places(zone.boundary))) for zone in opened.zones] == [
        ("RANGE", 300, set(places(saved.zones[0].boundary)))
    ]
