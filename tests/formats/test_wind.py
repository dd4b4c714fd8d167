import pytest

from sspp import InputError, load
from sspp.formats import parse_wind
from sspp.model import Wind
from tests.formats.support import SAMPLES


@pytest.mark.parametrize("text", ["270/80", " 270 / 80 kt", "27080KT", "270080kt", "270@80", "270° 80", "270,0/80,0"])
def test_a_wind_is_typed_in_many_ways(text):
    assert parse_wind(text) == (Wind(270, 80),)


def test_a_typed_wind_has_units_and_levels():
    assert parse_wind("090/10 m/s")[0].speed_kt == pytest.approx(19.44, abs=0.01)
    assert parse_wind("FL390 280/95,300:270/60; 10000 ft 5/7") == (
        Wind(5, 7, 100),
        Wind(270, 60, 300),
        Wind(280, 95, 390),
    )
    assert parse_wind("Calm") == ()


@pytest.mark.parametrize("text", ["", "270", "27080", "west", "370/80", "270/-5", "270/999", "270/80 ft", "1/2, 3/4"])
def test_what_is_not_a_wind_is_refused(text):
    with pytest.raises(InputError, match="wind"):
        parse_wind(text)


@pytest.mark.parametrize("wind", ["180/50", Wind(180, 50), [Wind(180, 50)]])
@pytest.mark.parametrize("name", ["version1.toml", "version2.toml", "routes.scn", "traffic.csv"])
def test_a_given_wind_replaces_that_of_any_file(name, wind):
    assert load(SAMPLES / name, wind=wind).wind == (Wind(180, 50),)
