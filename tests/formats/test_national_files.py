"""The slips and dialects of published airspace."""

import json

import pytest

from sspp import InputError, load
from sspp.formats.ceilings import Limit, read_limits
from tests.formats.support import SECTOR, box, feature, holds, said

RING = "AC R\nAN Ring\nAL GND\nAH FL660\nV X=50:30:00 N 005:20:00 E\nDC 5\n"


def covered(scenario, lat, lon):
    return any(holds(zone, scenario.sector, lat, lon) for zone in scenario.zones)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("50:30:00 N 005:20:00 E", position)
        for position in (
            "50:30:00.N 005:20:00.E",
            "50:29:60N,5:19:60E",
            "50:30,0 N 5:20,0 E  the mast",
            "N50:30:00 E005:20:00",
            "50°30'00\"N 005°20'00\"E",
            "503000N 0052000E",
            "50: 30: 00 n\t5: 20: 00 e",
        )
    ]
    + [
        ("V X=", "v  x = "),
        ("V X=", "VX="),
        ("DC 5", "DC 5,0 NM"),
        ("DC 5", "DC 9.26km"),
        ("DC 5", "DC5 ; five"),
        ("AC R\n", ""),
        ("AC R\nAN Ring", "AN Ring\nAC R"),
        ("AC R", "AC Q\nSB 1,2,3\nAC R"),
        ("AL GND\nAH FL660\n", "AH FL100\nAH FL660\nAR 123.45\n"),
    ],
)
def test_openair_dialects_mean_the_same(old, new, opened):
    clean, other = (opened(text, sector=SECTOR) for text in (RING, RING.replace(old, new)))
    assert not other.notices
    assert [(zone.name, zone.max_level) for zone in other.zones] == [("Ring", 660)]
    corners = [[(point.x, point.y) for point in one.zones[0].boundary] for one in (other, clean)]
    assert corners[0] == [pytest.approx(corner, abs=1e-6) for corner in corners[1]]


def test_an_area_with_no_ac_does_not_overwrite_the_one_before(opened):
    second = RING.removeprefix("AC R\n").replace("Ring", "Low").replace("FL660", "FL100")
    assert [(zone.name, zone.max_level) for zone in opened(RING + second, sector=SECTOR).zones] == [
        ("Ring", 660),
        ("Low", 100),
    ]


def test_an_airway_is_a_corridor(opened):
    scenario = opened("AC R\nV W=10\nDY 50:10N 5:00E\nDY 50:50N 5:00E", sector=SECTOR)
    nmi_per_degree = 38.3
    assert [covered(scenario, 50.5, 5 + nmi / nmi_per_degree) for nmi in (-5.1, -4.99, 4.99, 5.1)] == [0, 1, 1, 0]


@pytest.mark.parametrize(("way", "is_filled"), [(1, False), (-1, True)])
def test_a_keyhole_is_a_hole_only_if_it_winds_as_one(way, is_filled, write):
    outline = box(4, 50, 5, 51) + box(4.2, 50.2, 4.8, 50.8)[::-way]
    scenario = load("delta", no_fly=write(feature([outline])))
    assert (covered(scenario, 50.9, 4.5), covered(scenario, 50.5, 4.5)) == (True, is_filled)


def test_a_zone_with_two_corners_exchanged_covers_what_was_meant(write):
    scenario = load("delta", no_fly=write(feature([[[4, 52], [5, 53], [5, 52], [4, 53]]], name="Bow")))
    assert all(covered(scenario, lat, lon) for lat in (52.1, 52.9) for lon in (4.1, 4.5, 4.9))
    assert "by taking in what was in doubt: Bow" in said(scenario)


@pytest.mark.parametrize(
    "geometry",
    [
        None,
        {"type": "Polygon", "coordinates": []},
        {"type": "Polygon", "coordinates": [[[4, 52], [5, 52]]]},
        {"type": "Polygon", "coordinates": [[[4, 52], [5, None], [5, 53]]]},
        {"type": "Polygon", "coordinates": [[[4, 52], [5, 520], [5, 53]]]},
        {"type": "Polygon", "coordinates": [box(52, 4, 52.5, 5)]},
        {"type": "Circle", "coordinates": [4, 52]},
    ],
)
def test_a_bad_feature_gets_a_warning_unless_it_is_the_only_one(geometry, write):
    bad = {"type": "Feature", "properties": {"name": "BAD"}, "geometry": geometry}
    good = json.loads(feature([box(4, 52, 5, 53)], name="GOOD"))
    path = write(json.dumps({"type": "FeatureCollection", "features": [bad, good]}))
    scenario = load("delta", no_fly=path)
    assert [zone.name for zone in scenario.zones] == ["GOOD"]
    assert scenario.notices[0].is_warning
    assert "BAD (feature 1)" in said(scenario)
    assert not load("delta", no_fly=path, active="good").notices
    with pytest.raises(InputError, match="feature 1, BAD: "):
        load("delta", no_fly=path, active="bad")


@pytest.mark.parametrize(
    ("text", "level"),
    [
        ("MSL 38000", 380),
        ("38000ftAMSL", 380),
        ("38 000 ft", 380),
        ("FL 380 STD", 380),
        ("11582m MSL", 380),
        ("FL195/FL380", 380),
        ("FL95 (38000 ft by NOTAM)", 380),
        ("FL380 excl. R 999", 380),
        ("FL380 unless notified", 380),
        ("SFC + 1000ft", 160),
        ("380", 380),
        ("500 MSL", 5),
        ("FL195 / UNL", None),
        *((text, None) for text in ("-9998", "0", "GND", "MSL", "FL", "FL3S0", "3OOOO", "12 km", "NOTAM 12", "1e9")),
    ],
)
def test_a_ceiling_is_read_or_is_unlimited(text, level):
    assert read_limits(Limit(""), Limit(text), usually_feet=True).ceiling == level


@pytest.mark.parametrize(
    ("properties", "levels"),
    [
        ({"UPPER_VAL": "-9998", "UPPER_UOM": None, "UPPER_CODE": "UNLTD"}, (None, None)),
        ({"UPPER_VAL": 1000, "UPPER_UOM": "FT", "UPPER_CODE": "SFC"}, (None, 160)),
        ({"upper": 12, "upper_unit": "furlongs"}, (None, None)),
        ({"lower": 300, "upper": 45000}, (3, 450)),
        ({"lower_m": 914.375, "upper_m": 10660}, (30, 350)),
        ({"upperCeiling": {"value": 40000, "unit": "FT", "referenceDatum": "MSL"}}, (None, 400)),
        ({"min_fl": 400, "max_fl": 100}, (None, None)),
    ],
)
def test_limits_as_publishers_write_them(properties, levels, write):
    zone = load("delta", no_fly=write(feature([box(4, 52, 5, 52.5)], **properties))).zones[0]
    assert (zone.min_level, zone.max_level) == levels


@pytest.mark.parametrize(
    "rewrite",
    [
        lambda one: f"[{one}, {one.replace('Box', 'Two')}]",
        lambda one: f"{one}\n{one.replace('Box', 'Two')}\n",
        lambda one: f"[{one.replace('300', 'NaN')}, {one.replace('Box', 'Two')}]".replace("52.5", '"52.5"'),
    ],
    ids=["a list", "one on each line", "NaN and numbers as text"],
)
def test_features_that_are_not_quite_geojson(rewrite, write):
    zones = load("delta", no_fly=write(rewrite(feature([box(4, 52, 5, 52.5)], name="Box NaN", max_fl=300)))).zones
    assert [zone.name for zone in zones] == ["Box NaN", "Two NaN"]
    assert zones[0].boundary == zones[1].boundary
