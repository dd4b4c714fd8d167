import re

import pytest

from sspp import Point, load
from tests.formats.support import SAMPLES, SECTOR, places, said, sample

HEADER = "callsign,entry,exit,level,speed,start\n"
CLEAN = sample("flights.csv")


def test_a_table_of_flights():
    traffic = load(SAMPLES / "flights.csv", sector="delta").aircraft
    assert [(one.callsign, one.level, round(one.speed_kt, 1), one.start_s) for one in traffic] == [
        ("KLM1023", 350, 450, 0),
        ("DLH4PK", 350, 449.6, 90),
        ("BAW84T", 360, 461.5, 150),
    ]
    assert [point.name for point in traffic[0].route] == ["REDFA", "SONSA"]
    assert places(traffic[2].route) == [(52.1, 2.6), (51.6, 6)]


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " , "),
        "Flights, Monday\n\n" + CLEAN.replace("\n", ",,\n,,,,,,,\n"),
        CLEAN.replace(HEADER, "Call Sign,FROM,To,FL,Speed (kt),Start [s]\n").replace("REDFA", "redfa"),
        re.sub(r"[^,\n]+", r'"\g<0>"', CLEAN),
        CLEAN + HEADER + "# the end\n",
        f"```csv\n{CLEAN}```\n",
        CLEAN.replace(HEADER, HEADER + ",,,[FL],[kt],[s]\n"),
    ],
)
def test_a_table_as_people_save_it(text, opened):
    assert opened(text, sector="delta").aircraft == opened(CLEAN, sector="delta").aircraft


def starts(*times, title="start"):
    return HEADER.replace("start", title) + "".join(f"A{n},REDFA,SONSA,350,450,{t}\n" for n, t in enumerate(times))


@pytest.mark.parametrize(
    ("text", "is_said"),
    [
        (starts("", "120"), False),
        (starts("0", "2 min"), False),
        (starts("0", "2", title="start (min)"), False),
        (starts("0:00:00", "00:02:00"), False),
        (starts("0:00", "2:00", title="start (mm:ss)"), False),
        (starts("10:00", "10:02"), True),
        (starts("1000Z", "1002Z"), True),
        (starts("11:59:00 AM", "12:01:00 PM"), True),
        (starts("23:59:00", "00:01:00"), True),
        (starts("2024-03-15T10:00:00Z", "2024-03-15T11:02:00+01:00"), True),
        (starts("3/15/2024 10:00", "3/15/2024 10:02"), True),
        (starts("1710496800", "1710496920"), True),
    ],
)
def test_start_times(text, is_said, opened):
    scenario = opened(text, sector="delta")
    assert [one.start_s for one in scenario.aircraft] == [0, 120]
    assert ("0 s is the earliest" in said(scenario)) == is_said


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (starts("0:00", "2:00"), "line 3: start: 2:00 may be m:ss or h:mm"),
        (starts("1/2/2024 10:00", "2/2/2024 10:00"), "the day or the month first"),
        (starts("45366.416667", "45366.418056"), "a spreadsheet's days"),
        (starts("10:00:00", ""), "line 3: start: it is empty"),
        (starts("0", title="strat"), "unknown column 'strat'; did you mean start?"),
        (starts("0", title="level"), "the column 'level' is there twice"),
        (CLEAN.replace("speed", "knots"), "the header has no speed column"),
        (CLEAN.replace("TOPPA", "TOPA"), "line 3: entry: unknown fix 'TOPA'; did you mean TOPPA?"),
        (CLEAN.replace("DLH4PK", "KLM1023"), "line 3: the callsign KLM1023 is already used, at line 2"),
        (CLEAN.replace("461.5", "461,5"), "line 4: it has 7 cells"),
        (CLEAN.replace("52.1 2.6", "2.6 52.1"), "look swapped"),
        (CLEAN.replace("DLH4PK", '"DLH4PK'), "line 3: a quotation mark is never closed"),
        (CLEAN[: CLEAN.index("36000")], "line 4: level: it is empty"),
    ],
)
def test_what_is_wrong_or_unclear_is_named(text, message, refusal):
    assert message in refusal(text, sector="delta")


def test_a_unit_that_was_inferred_and_a_column_that_was_not_used_are_said(opened):
    scenario = opened(CLEAN.replace("36000 ft", "36000").replace("start", "start,airline"), sector="delta")
    assert "1 level with no unit read as feet (line 4)" in said(scenario)
    assert "columns not used: airline" in said(scenario)


def test_optional_columns(opened):
    header = "callsign,entry,via,exit,heading,level,to_level,rate,mach,locked\n"
    rows = "A,WESTY,KÖLN DCT 50.6N5.5E,EASTY,,350,370,1500,0.78,yes\nB,50.2 5,,,0,350,,,0.8,\n"
    a, b = opened(header + rows, sector=SECTOR, fixes=SAMPLES / "fixes.csv").aircraft
    assert places(a.route) == [(50.5, 4.05), (50.9, 5), (50.6, 5.5), (50.5, 5.95)]
    assert (a.to_level, a.rate_fpm, a.mach, a.locked) == (370, 1500, 0.78, True)
    assert places(b.route, 2) == [(50.2, 5), (51, 5)]


def test_with_no_sector_one_is_drawn_around_the_traffic(opened):
    scenario = opened("callsign,entry_x,entry_y,exit_x,exit_y,level,speed\nA,0,0,100,30,350,450\n")
    assert scenario.sector.boundary == (Point(-20, -20), Point(120, -20), Point(120, 50), Point(-20, 50))
    assert "one was drawn around the traffic" in said(scenario)


def test_a_table_of_corners_and_fixes_is_a_sector(opened):
    sector = opened("kind,name,lat,lon\ncorner,,50,4\ncorner,,50,6\ncorner,,51,5\nfix,MID,50.5,5\n").sector
    assert places(sector.boundary) == [(50, 4), (50, 6), (51, 5)]
    assert [fix.name for fix in sector.fixes] == ["MID"]


PLAIN = "callsign,entry,exit,level,speed\nKLM1,REDFA,SONSA,350,450\n"


def widened(text, titles, cells):
    header, row = text.splitlines()
    return f"{header},{titles}\n{row},{cells}\n"


@pytest.mark.parametrize(
    ("titles", "cells"),
    [
        ("origin,destination", "EHAM,LEMD"),
        ("sid,star,stand,state,rating,rank,track_id", "ARNEM2S,RIVER1A,D4,active,3,1,77"),
        ("aircraft,type,registration,squawk,date", "B738,B738,PH-XYZ,1000,2024-03-15"),
        ("direction,position,kind", "eastbound,planner,cargo"),
        ("route", "EHAM-LEMD"),
        ("route,track", "North Sea 2,A"),
        ("name,name,remarks,remarks", "a,b,c,d"),
        ("level", "350"),
        ("via,to_level,rate,locked,start", "-,NaN,NA,null,n/a"),
        ("entry_sector,exit_sector,exit_time,header,router,blocked", "LON,BRE,10:20,x,,no"),
    ],
)
def test_an_ordinary_extra_column_changes_nothing(titles, cells, opened):
    assert opened(widened(PLAIN, titles, cells), sector="delta").aircraft == opened(PLAIN, sector="delta").aircraft


@pytest.mark.parametrize(
    "text",
    [
        "callsign,route,level,speed\nKLM1,REDFA DCT SONSA,350,450",
        "callsign,entry_lat,entry_lon,exit_lat,exit_lon,level,speed\nKLM1,52,3,52.5,6,350,450",
        "callsign,lat,lon,heading,level,speed\nKLM1,52.3,4,80,350,450",
    ],
)
def test_airports_beside_a_route_are_not_its_ends(text, opened):
    scenario = opened(widened(text, "origin,destination", "EGLL,Berlin"), sector="delta")
    assert scenario.aircraft == opened(text, sector="delta").aircraft
    assert "columns not used: origin, destination" in said(scenario)


@pytest.mark.parametrize(
    ("titles", "cells"),
    [
        ("altitude_m,speed_m_s", "10668,231.5"),
        ("Altitude in metres,speed_km_h", "10668,833.4"),
        ("baro_altitude,velocity", "10668,231.5"),
        ("baro_altitude,velocity", "35000,450"),
        ("entry_fl,cruise_speed", "350,450"),
    ],
)
def test_units_follow_the_titles(titles, cells, opened):
    (one,) = opened(f"callsign,entry,exit,{titles}\nA,REDFA,SONSA,{cells}", sector="delta").aircraft
    assert (one.level, round(one.speed_kt)) == (350, 450)


@pytest.mark.parametrize(
    ("titles", "cells", "message"),
    [
        ("altitude,speed", "10668,231", "10668 may be metres or feet; put (m) or (ft) in the title"),
        ("level,speed", "11300,450", "may be metres or feet"),
        ("altitude (m),speed", "10668,231", "231 may be m/s or knots"),
    ],
)
def test_a_unit_in_doubt_is_refused(titles, cells, message, refusal):
    assert message in refusal(f"callsign,entry,exit,{titles}\nA,REDFA,SONSA,{cells}", sector="delta")


def test_low_and_slow_traffic_is_in_feet_and_knots(opened):
    low = opened(PLAIN.replace("350,450", "9500,231"), sector="delta")
    assert (low.aircraft[0].level, low.aircraft[0].speed_kt) == (95, 231)
    assert "speeds are low" not in said(low)
    assert "speeds are low" in said(opened(PLAIN.replace("450", "231"), sector="delta"))


@pytest.mark.parametrize(
    ("title", "cell", "airspeed_kt"), [("gs", 450, None), ("tas", 450, 450), ("speed", "N0450", 450)]
)
def test_an_airspeed_stays_one_in_wind(title, cell, airspeed_kt, opened):
    text = PLAIN.replace("speed", title).replace("450", str(cell))
    assert opened(text, sector="delta", wind="270/80").aircraft[0].airspeed_kt == airspeed_kt


def test_an_exit_level_is_reached_by_the_exit(opened):
    text = (
        "callsign,entry_x,entry_y,exit_x,exit_y,entry_fl,exit_fl,speed\nA,0,0,30,0,300,380,450\nB,0,9,90,9,300,380,450"
    )
    assert [(one.to_level, one.rate_fpm) for one in opened(text).aircraft] == [(380, 2000), (380, 1000)]


def test_a_row_of_units_below_the_header(opened):
    (one,) = opened("callsign,entry,exit,altitude,speed\n,,,m,km/h\nA,REDFA,SONSA,10668,833.4", sector="delta").aircraft
    assert (one.level, round(one.speed_kt)) == (350, 450)
