import pytest
from hypothesis import given, strategies as st

from sspp import InputError, Point, load
from sspp.formats import load_sector
from sspp.formats.ceilings import read_limit
from sspp.formats.coordinates import parse_point
from sspp.formats.values import parse_level, parse_number, parse_speed

DELTA = load_sector("delta")


@pytest.mark.parametrize(
    "text",
    [
        "FL350",
        "fl 350",
        "F350",
        "350",
        "350,0",
        "350.000",
        "35000",
        "35000 ft",
        "35,000ft",
        "35.000 ft",
        "35\u00a0000",
        "10668 m",
        "10,670 m",
    ],
)
def test_levels(text):
    assert parse_level(text) == 350


@pytest.mark.parametrize("text", ["", "high", "FL", "FL-10", "800", "35.000", "FL35000", "350 kt", "nan", "1e999"])
def test_levels_with_no_reading_or_two(text):
    with pytest.raises(InputError):
        parse_level(text)


@pytest.mark.parametrize(
    ("text", "speed_kt"),
    [
        *((text, 450) for text in ("450", "450,0", "450 KT", "450kts", "N0450", "833.4 km/h", "231.5 m/s")),
        *((text, 449.6) for text in ("M0.78", "M.78", "M078", "m78", ".78", "0,78", "Mach 0.78", "0.78M")),
        ("250 KIAS", 427.25),
    ],
)
def test_speeds(text, speed_kt):
    assert parse_speed(text, 350).speed_kt == pytest.approx(speed_kt, abs=0.05)


@pytest.mark.parametrize("text", ["0", "-450", "833", "450 ft", "fast", "inf"])
def test_speeds_with_no_reading_or_two(text):
    with pytest.raises(InputError):
        parse_speed(text, 350)


@pytest.mark.parametrize(
    ("text", "number"), [("1 234,5", 1234.5), ("1,234.5", 1234.5), ("1.234,5", 1234.5), ("−2", -2)]
)
def test_numbers(text, number):
    assert parse_number(text) == number


@pytest.mark.parametrize(
    "text",
    [
        *("52.5 -4.25", "52.5,-4.25", "(52.5, -4.25)", "52,5 -4,25", "52,5; -4,25", "52,5, -4,25", "52.5/355.75"),
        *("52.5N 4.25W", "N52.5 W004.25", "4.25W 52.5N", "52°30′N, 4°15′W", "52°30'00\"N 004°15'00\"W"),
        *("52:30:00 N 004:15:00 W", "N52 30.0 W4 15.0", "5230N00415W", "523000N 0041500W", "n523000/w0041500"),
    ],
)
def test_positions(text):
    point = parse_point(text, DELTA)
    assert (point.lat, point.lon) == pytest.approx((52.5, -4.25))


@pytest.mark.parametrize("text", ["52.5", "52°70'N 4°E", "52N 4N", "52,5,4,25", "95 4", "NOWHERE"])
def test_what_is_no_position(text):
    with pytest.raises(InputError):
        parse_point(text, DELTA)


def test_a_point_may_be_a_fix_or_planar():
    assert parse_point(" redfa ", DELTA).name == "REDFA"
    assert parse_point("-10.5, 20", load("crossing").sector) == Point(-10.5, 20)


@pytest.mark.parametrize(
    ("text", "floor", "ceiling", "is_assumed"),
    [
        ("FL 95", 95, 95, False),
        ("2500ft MSL", 25, 25, False),
        ("4500 AMSL (Mon-Fri)", 45, 45, False),
        ("UNLIMITED", None, None, False),
        ("1000 ft AGL", 10, 160, True),
        ("Ask on 122.8", None, None, True),
    ],
)
def test_a_limit_in_doubt_makes_the_area_taller(text, floor, ceiling, is_assumed):
    assert read_limit(text, "ft", is_ceiling=False)[0] == floor
    level, remark = read_limit(text, "ft", is_ceiling=True)
    assert (level, bool(remark)) == (ceiling, is_assumed)


@given(st.text("0123456789.,-+ :'\"°eENSWFLMft/²", max_size=16))
def test_any_text_gives_a_value_in_range_or_a_message(text):
    for parse, high in ((parse_level, 1000), (lambda text: abs(parse_point(text, DELTA).lat), 90)):
        try:
            assert 0 <= parse(text) <= high
        except InputError as error:
            assert str(error)
