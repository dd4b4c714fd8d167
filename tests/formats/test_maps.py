"""KML, KMZ and shapefiles."""

import io
import zipfile

import pytest
import shapefile
from pyproj import CRS, Transformer

from sspp import InputError, load
from tests.formats.support import SAMPLES, SECTOR, box, holds, said, sample


def zipped(parts):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def limits(scenario):
    return [(zone.name, zone.min_level, zone.max_level) for zone in scenario.zones]


@pytest.mark.parametrize("pack", [str.encode, lambda text: zipped({"doc.kml": text, "files/icon.png": b"\x89PNG"})])
def test_kml_and_kmz(pack, opened):
    scenario = opened(pack(sample("areas.kml")), sector=SECTOR)
    assert limits(scenario) == [("Förest", 195, 660), ("Tower", None, 100), ("Flat", None, None)]
    forest = scenario.zones[0]
    assert [holds(forest, scenario.sector, 50.3, lon) for lon in (4.15, 4.3, 4.6)] == [True, False, False]
    assert scenario.sector.fixes[-1].name == "PIN"
    assert "height at which it is drawn: Tower" in said(scenario)


def test_a_placemark_is_a_sector():
    sector = load(SAMPLES / "areas.kml", sector_name="förest").sector
    assert (sector.min_level, len(sector.holes)) == (195, 1)


def test_a_solid_is_one_zone_from_its_floor_to_its_roof(opened):
    def face(*corners):
        ring = " ".join(",".join(map(str, corner)) for corner in corners)
        return (
            "<Polygon><altitudeMode>absolute</altitudeMode><outerBoundaryIs><LinearRing>"
            f"<coordinates>{ring}</coordinates></LinearRing></outerBoundaryIs></Polygon>"
        )

    corners = box(4, 50, 5, 51)
    faces = [face(*((*corner, height_m) for corner in corners)) for height_m in (3048, 9144)]
    faces.append(face((4, 50, 3048), (5, 50, 3048), (5, 50, 9144), (4, 50, 9144)))
    text = f"<kml><Placemark><name>Box</name><MultiGeometry>{''.join(faces)}</MultiGeometry></Placemark></kml>"
    assert limits(opened(text, sector=SECTOR)) == [("Box", 100, 300)]


def test_a_bad_placemark_and_a_link_get_warnings(opened):
    link = "<NetworkLink><name>More</name><Link><href>more.kml</href></Link></NetworkLink></Folder>"
    text = sample("areas.kml").replace("5.6,50.1,3048", "5.6,north").replace("</Folder>", link)
    scenario = opened(text, sector=SECTOR)
    assert [zone.name for zone in scenario.zones] == ["Förest", "Flat"]
    assert sorted(notice.text.split(": ")[1] for notice in scenario.notices if notice.is_warning) == [
        "More",
        "Tower (feature 2)",
    ]
    assert "More" not in said(opened(zipped({"doc.kml": text, "more.kml": "<kml/>"}), sector=SECTOR))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: sample("areas.kml")[:600], "not valid KML, line"),
        (lambda: '<!DOCTYPE kml [<!ENTITY a "b">]><kml>&a;</kml>', "declares an entity"),
        (lambda: "<kml>" + "<Folder>" * 100, "nested tags is past the limit"),
        (lambda: zipped({"doc.kml": bytes(64_000_001)}), "unpacked, the archive is larger than the limit of 64 MB"),
        (lambda: zipped({"notes.txt": "hello"}), "a zip archive"),
    ],
)
def test_a_bad_kml_file_is_refused(content, message, refusal):
    assert message in refusal(content())


def shapefile_parts(epsg=4326, encoding="utf-8"):
    project = Transformer.from_crs(4326, epsg, always_xy=True).transform
    files = {end: io.BytesIO() for end in ("shp", "shx", "dbf")}
    with shapefile.Writer(**files, encoding=encoding) as writer:
        for name in ("NAME", "LOWER_VAL", "LOWER_UOM", "UPPER_LIMI"):
            writer.field(name, "C", 20)
        rings = box(4.1, 50.1, 4.5, 50.5)[::-1], box(4.2, 50.2, 4.4, 50.4)
        writer.poly([[project(*corner) for corner in ring] for ring in rings])
        writer.record("Förest", "195", "FL", "66000 ft")
        writer.null()
        writer.record("Gone", "", "", "")
    return {end: file.getvalue() for end, file in files.items()} | {"prj": CRS(epsg).to_wkt("WKT1_ESRI").encode()}


@pytest.mark.parametrize("is_zipped", [False, True])
@pytest.mark.parametrize(("epsg", "encoding"), [(4326, "utf-8"), (32631, "cp1252")])
def test_a_shapefile(epsg, encoding, is_zipped, write):
    parts = {f"Areas.{end}": data for end, data in shapefile_parts(epsg, encoding).items()}
    paths = [write(zipped(parts), "all.zip")] if is_zipped else [write(data, name) for name, data in parts.items()]
    scenario = load(paths[0], sector=SECTOR)
    assert limits(scenario) == [("Förest", 195, 660)]
    assert [holds(scenario.zones[0], scenario.sector, 50.3, lon) for lon in (4.09, 4.11, 4.3)] == [False, True, False]
    assert "skipped, as it has no outline: Gone" in said(scenario)
    assert load(paths[0]).sector.name == "Förest"


def test_a_shapefile_that_lacks_a_part(write):
    assert "no .dbf file" in said(load(write(shapefile_parts()["shp"], "bare.shp"), sector=SECTOR))
    with pytest.raises(InputError, match="not degrees"):
        load(write(shapefile_parts(32631)["shp"], "projected.shp"))
    with pytest.raises(InputError, match="cut off"):
        load(write(shapefile_parts()["shp"][:200], "cut.shp"))
