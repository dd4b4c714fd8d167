import numpy as np
import pytest
from msgspec.structs import replace
from netCDF4 import Dataset

from sspp import InputError, load, save
from sspp.formats import parse_wind
from sspp.model import Wind
from tests.formats.support import SAMPLES, SECTOR, said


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


TWO_LEVELS = (Wind(270, 60, 300), Wind(280, 95, 390))


@pytest.mark.parametrize(
    "text",
    [
        "level,from_deg,speed_kt\n300,270,60\n390,280,95\n",
        "Upper winds\n\nSpeed (kt);Wind direction (°);Altitude (ft);Note\n95,0;280°;39.000;jet\n60;270;30000;\n",
        "FL  dir  speed\nFL300  270  60\n# the jet\nFL390  280  95kt",
        "fl\twind\n300\t270/60\n390\t28095KT",
        "300,270,60\n390,280,95",
        "FL300 270/60\nFL390,280/95",
        '[{"level": 300, "from_deg": 270, "speed_kt": 60}, {"speed_kt": 95, "level": 390, "from_deg": 280}]',
        "wind = [{ level = 300, from_deg = 270, speed_kt = 60 }, { level = 390, from_deg = 280, speed_kt = 95 }]",
    ],
)
def test_a_table_of_winds(text, write):
    assert load("head-on", wind=str(write(text))).wind == TWO_LEVELS


def test_the_wind_of_another_scenario():
    assert load("head-on", wind=SAMPLES / "version2.toml").wind == TWO_LEVELS


def test_a_table_by_pressure_and_components(write):
    low, high = load("head-on", wind=write("pressure_hPa,u (m/s),v (m/s)\n300,10,0\n200,0,-20")).wind
    assert (low.level, low.from_deg, low.speed_kt) == pytest.approx((300.7, 270, 19.44), abs=0.1)
    assert (high.level, high.from_deg % 360, high.speed_kt) == pytest.approx((386.6, 0, 38.88), abs=0.1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("level,from,speed\n300,270,\n", "line 2: its speed is empty"),
        ("level,from,speed\n300,270,60,5\n", "line 2: it has 4 cells"),
        ("level,from,speed\n300,270,60\n300,200,60", "a level of its own"),
        ("level,u,v\n300,10,0", "kt or m/s"),
        ("level,from,speed (furlongs)\n300,270,60", "it is not a wind"),
        ("level,from,speed\n", "no winds"),
        ("SECRET,SECRET\n", "it is not a wind; a table of winds has the columns"),
        ("300,270,60\n" * 1002, "past the limit of 1,000"),
    ],
)
def test_a_bad_table_of_winds_is_refused(text, message, write):
    with pytest.raises(InputError, match=message):
        load("head-on", wind=write(text))


def test_a_slip_is_refused_as_a_wind_or_as_a_file():
    with pytest.raises(InputError, match="write 270/80"):
        load("head-on", wind="west")
    with pytest.raises(InputError, match="no such file"):
        load("head-on", wind="winds.csv")


NOON_S = 1_718_020_800


def era5(path, *, is_new=True, lons=range(360), names="uv"):
    """u is 10 m/s at 300 hPa and 30 at 200, and 6 more an hour later. v is 2 m/s for each degree north of 50.5."""
    lats, (time, level) = np.arange(60, 39, -1), ("valid_time", "pressure_level") if is_new else ("time", "level")
    times = [NOON_S, NOON_S + 3600] if is_new else [NOON_S // 3600 + 613_608 + hour for hour in (0, 1)]
    with Dataset(path, "w", format="NETCDF4" if is_new else "NETCDF3_64BIT_OFFSET") as file:
        for name, values in {time: times, level: [200, 300], "latitude": lats, "longitude": lons}.items():
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", name)[:] = values
        file[time].units = "seconds since 1970-01-01" if is_new else "hours since 1900-01-01 00:00:00.0"
        file[level].units = "hPa" if is_new else "millibars"
        fields = np.array([[30, 10], [36, 16]])[:, :, None, None], 2 * (lats[:, None] - 50.5)
        for name, field in zip(names, fields, strict=True):
            variable = file.createVariable(name, "f4" if is_new else "i2", tuple(file.dimensions))
            variable.setncatts({"units": "m s**-1"} | ({} if is_new else {"scale_factor": 0.01, "add_offset": 5.0}))
            variable[:] = np.broadcast_to(field, variable.shape)
    return path


@pytest.fixture
def dated(tmp_path):
    def dated(unix_s):
        scenario = load(SAMPLES / "sectors.geojson", sector_name="EBLG")
        save(replace(scenario, recorded_at_s=unix_s), path := tmp_path / "dated.toml")
        return path

    return dated


@pytest.mark.parametrize("is_new", [True, False])
def test_era5_gives_the_sectors_mean_at_the_scenarios_time(is_new, dated, tmp_path):
    scenario = load(dated(NOON_S + 1800), wind=era5(tmp_path / "era5.nc", is_new=is_new))
    found = [(one.level, one.from_deg, one.speed_kt) for one in scenario.wind]
    assert np.array(found) == pytest.approx(np.array([(300.7, 270, 25.3), (386.6, 270, 64.1)]), abs=0.2)
    assert "at 2024-06-10 12:30:00 UTC; across the sector it varies from that by up to 2 kt" in said(scenario)


@pytest.mark.parametrize(
    ("unix_s", "speed_kt", "remark"),
    [(None, 19.4, "first time, as the scenario has no UTC"), (NOON_S + 9e5, 31.1, "nearest time, 10 days from")],
)
def test_era5_says_when_its_time_is_not_the_scenarios(unix_s, speed_kt, remark, dated, tmp_path):
    scenario = load(dated(unix_s), wind=era5(tmp_path / "era5.nc"))
    assert scenario.wind[0].speed_kt == pytest.approx(speed_kt, abs=0.1)
    assert remark in said(scenario)


def test_era5_has_no_seam_at_greenwich(write, tmp_path):
    sector = write('{"type": "Polygon", "coordinates": [[[-2, 50], [2, 50], [2, 51], [-2, 51]]]}')
    assert load(sector, wind=era5(tmp_path / "era5.nc")).wind[0].speed_kt == pytest.approx(19.4, abs=0.1)


def test_an_era5_file_that_will_not_do_is_refused(write, tmp_path):
    whole = era5(tmp_path / "old.nc", is_new=False).read_bytes()
    for message, path in {
        "does not cover Liège": era5(tmp_path / "far.nc", lons=range(20, 30)),
        "no u component": era5(tmp_path / "other.nc", names="tq"),
        "cut off": write(whole[: len(whole) // 2], "half.nc"),
        "damaged": write(era5(tmp_path / "new.nc").read_bytes()[:3000], "start.nc"),
        "as NetCDF": write(b"GRIB\0\0\0\2", "era5.grib"),
    }.items():
        with pytest.raises(InputError, match=message):
            load(SAMPLES / "traffic.csv", sector=SECTOR, wind=path)
    with pytest.raises(InputError, match="a sector on the Earth"):
        load("head-on", wind=tmp_path / "old.nc")
