"""A file that has been read, and the format that its content shows."""

import os
import re
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any, Literal

import msgspec

from sspp.formats import bundled
from sspp.formats.columns import columns_of
from sspp.formats.files import STANDARD_INPUT, head_of, read_text
from sspp.formats.geojson.lookalikes import as_feature, without_nan
from sspp.formats.limits import MAX_FILE_VERTICES, MAX_NESTING, MAX_SCRIPT_BYTES, require_at_most, require_size
from sspp.formats.messages import Notes, Place
from sspp.model import InputError
from sspp.model.errors import suggestion
from sspp.model.limits import MAX_AIRCRAFT, MAX_ROUTE_POINTS, MAX_VERTICES

Name = str | os.PathLike[str]
"""A path, or the name of something bundled."""
Kind = Literal["native", "geojson", "openair", "bluesky", "navigation", "recording", "parquet", "table"]

_SNIFFED_CHARACTERS = 200_000
_REPORT_CHARACTERS = 5_000
_JSON = re.compile(r"\s*(?:\{|\[\s*(?:[{\]\"\d]|\[\s*[^a-zA-Z\s]|$))")
_COMMENTED_JSON = re.compile(r"\s*(?://.*\n|/\*.*\*/|```.*\n)\s*(?:\{|\[\s*\{)")
_TOML = re.compile(
    r"^[ \t]*(?:\[\[?[ \t]*(?:aircraft|sector|rules|no_fly)\b|[\"']?(?:version|sector|aircraft|boundary)[\"']?[ \t]*=)",
    re.MULTILINE | re.IGNORECASE,
)
_ZIP, _SHAPEFILE = b"PK\x03\x04", b"\0\0\x27\x0a"
_KML = re.compile(r"(?s)\s*+(?=<).*?<(?:\w+:)?(?:kml|Placemark)\b")
_FEATURES = re.compile(r'"type"\s*:\s*"Feature(?:Collection)?"|"raw(?:Air)?Sigmet"|"airSigmetType"')
_BLUESKY = re.compile(r"^[ \t]*\d+:\d+:[\d.,:]+[ \t]*>", re.MULTILINE)
_OPENAIR = re.compile(
    r"^[ \t]*(?:DP[ \t]+\d|V[ \t]+X[ \t]*=|AC[ \t]+\w+[ \t]*(?:\*.*)?$)", re.MULTILINE | re.IGNORECASE
)
_NAVIGATION = re.compile(
    r"""(?x) \s*+ (?:[IA]\s++)? (?:\#.*\s++)*+ (?: \d+[ \t]+(?i:version|generated)\b
    | (?:\d\d?[ \t]+)? (?:[+-]?\d+\.\d+[ \t]+){2} [^\s,;]+ (?:\s|$)
    | \w+,[^,\n]*, (?:[ ]*-?\d+(?:\.\d*)?,){2} [ ]*(?:Small|Medium|Large|Closed)\b
    | \d+, (?:(?:"[^"\n]*"|\\N),){5} -?\d )"""
)
"""A version line, or the first row of a fix.dat, nav.dat, apt.dat or airports.dat."""
_KEY_PART = r"""[ \t]*+(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+"""
_LONG_KEY = rf"(?m)(?:^|[\[{{,])(?:{_KEY_PART}\.){{{MAX_NESTING},}}+{_KEY_PART}[=\]]"
_POINT_LIST = r"(boundary|route)[ \t]*=[ \t]*\[((?:[^\[\]]++|\[[^\[\]]*+\])*+)"
_QUICK_CHARACTERS = 20_000
"""So little TOML is parsed sooner than it could be searched for what passes a limit."""
UNKNOWN = "it is not a scenario, GeoJSON, KML, OpenAir, a BlueSky scenario, recorded traffic or a table of flights"


@dataclass(frozen=True)
class Source:
    path: Path
    kind: Kind
    text: str = field(repr=False)
    document: Any = field(default=None, repr=False)
    """What TOML or JSON holds. A list of recorded reports stays text, for a parser that knows their shape."""

    @property
    def name(self) -> str:
        return Path(self.path.name.removesuffix(".gz")).stem.encode(errors="replace").decode()


def locate(name: Name, folder: Path | None = None) -> Path:
    """The file that the user named, or that a file in `folder` did. There a bundled name comes first."""
    text = os.fspath(name)
    if "\0" in text or not text.strip():
        raise InputError("that is not a file name")
    if text == "-" and folder is None:
        return STANDARD_INPUT
    # Unlike Path's, these never raise for a name that is too long or a user who does not exist.
    path = Path(folder or "", os.path.expanduser(text))  # noqa: PTH111
    is_file = os.path.exists(path) and not os.path.isdir(path)  # noqa: PTH110, PTH112
    if (folder or not is_file) and (packaged := bundled.path_of(text)):
        return packaged
    if os.path.lexists(path):
        return path
    if folder and "\\" in text:
        return locate(text.replace("\\", "/"), folder)
    near = suggestion(text, bundled.sectors() + ([] if folder else bundled.examples()))
    raise InputError(f"there is no such file or bundled name{near}")


def read_source(path: Path, notes: Notes, encoding: str | None = None, *, may_be_pipe: bool = False) -> Source:
    """No message quotes a file until its content has shown it to be of a known format."""
    if (signature := head_of(path)) == b"PAR1":
        return Source(path, "parquet", "")
    if signature in (_ZIP, _SHAPEFILE):
        from sspp.formats.maps.read import shapefile_at, zipped_at

        if (features := (zipped_at if signature == _ZIP else shapefile_at)(path, notes, encoding)) is not None:
            return Source(path, "geojson", "", {"features": features})
    text = read_text(path, notes, encoding, may_be_pipe=may_be_pipe)
    if _KML.match(text, endpos=_SNIFFED_CHARACTERS):
        from sspp.formats.maps.kml import kml_features

        return Source(path, "geojson", "", {"features": kml_features(text, notes)})
    head = text[:_SNIFFED_CHARACTERS]
    try:
        if _JSON.match(head):
            return _from_json(path, text)
        if _COMMENTED_JSON.match(head):
            raise InputError("not valid JSON: it begins with a comment or a code fence")
        if _BLUESKY.search(head):
            return Source(path, "bluesky", text)
        if _TOML.search(head):
            return _native(path, text, parse_toml(text))
    except RecursionError:
        raise InputError("its brackets are nested too deeply") from None
    if _NAVIGATION.match(head):
        return Source(path, "navigation", text)
    if _OPENAIR.search(head):
        return Source(path, "openair", text)
    return Source(path, "table", text)


def parse_toml(text: str) -> dict[str, Any]:
    import tomllib

    if len(text) > _QUICK_CHARACTERS:
        _require_toml_in_limits(text)
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError("its brackets are nested too deeply") from None
    except ValueError as error:
        # tomllib quotes keys and characters, which may be those of some other kind of file.
        cause = re.sub(r" \(['\"].*?['\"],?\)| ['\"].+['\"](?= \(at)", "", str(error))
        raise InputError(f"not valid TOML: {cause[0].lower()}{cause[1:200]}") from None


def _require_toml_in_limits(text: str) -> None:
    """Count in the text, since the parser would take many seconds over a file that is then refused."""
    require_size(len(text), MAX_SCRIPT_BYTES, "a TOML file")
    require_at_most(len(re.findall(r"callsign[ \t]*=", text)), MAX_AIRCRAFT, "aircraft")
    vertices = 0
    for found in re.finditer(_POINT_LIST, text):
        points = found[2].count("[") + found[2].count("{")
        vertices += points * (found[1] == "boundary")
        require_at_most(vertices, MAX_VERTICES, "vertices")
        require_at_most(points * (found[1] == "route"), 2 * MAX_ROUTE_POINTS, "route points")
    if re.search(_LONG_KEY, text):
        raise InputError(f"a dotted key is nested past the limit of {MAX_NESTING}")


def _native(path: Path, text: str, document: dict[str, Any]) -> Source:
    keys = {key.lower() for key in document}
    if not (keys & {"aircraft", "sector", "boundary"} or type(document.get("version")) is int):
        raise InputError(UNKNOWN)
    return Source(path, "native", text, document)


def _from_json(path: Path, text: str) -> Source:
    if _FEATURES.search(text, endpos=_REPORT_CHARACTERS):
        require_at_most(text.count("["), MAX_FILE_VERTICES, "positions")
        text = without_nan(text)
        if re.match(r"\s*\[", text):
            return Source(path, "geojson", text, {"features": [*map(as_feature, decode_json(text))]})
        if re.match(r"\s*+\{.*\}[ \t]*\n\s*\{", text):
            lines = text.rstrip().replace("}\n", "},\n")
            return Source(path, "geojson", text, {"features": decode_json(f"[{lines}]")})
    if re.match(r"\s*\[", text) or re.match(r"\s*+\{.*\}[ \t]*\n\s*\{", text):
        return Source(path, "recording", text)
    members = decode_json(with_nulls(text), dict[str, msgspec.Raw])
    if "type" in members and members.keys() & {"features", "geometry", "geometries", "coordinates"}:
        require_at_most(text.count("["), MAX_FILE_VERTICES, "positions")
        return Source(path, "geojson", text, decode_json(text))
    if "sector" not in members and _holds_reports(members, text[:_REPORT_CHARACTERS]):
        return Source(path, "recording", text)
    if bytes(memoryview(members.get("aircraft", b""))[:1]) == b"[":
        with Place("aircraft"):
            count = len(decode_json(members["aircraft"], list[msgspec.Raw]))
        require_at_most(count, MAX_AIRCRAFT, "aircraft")
    return _native(path, text, decode_json(text))


def _holds_reports(members: dict[str, msgspec.Raw], head: str) -> bool:
    """By a tool's own keys, or else by those of a position among the first."""
    if members.keys() & {"states", "now", "ac", "trace", "trail"} or '"hex"' in head[:1000]:
        return True
    if members.keys() & {"aircraft", "boundary", "version"}:
        return False
    meanings = columns_of([*islice(members, 200), *re.findall(r'"([^"\\]{1,40})"', head)])[0].keys()
    return meanings >= {"lat", "lon", "level"} or "icao24" in meanings or ("result" in members and '"response"' in head)


def with_nulls(text: str) -> str:
    """Python writes a missing number as NaN, which JSON does not have."""
    if "NaN" not in text and "Infinity" not in text:
        return text
    return re.sub(r"(?<=[:,\[])(\s*+)(?:NaN|-?Infinity)(?=\s*[,}\]])", r"\1null", text)


def decode_json(text: str | msgspec.Raw, shape: Any = Any) -> Any:
    try:
        return msgspec.json.decode(text, type=shape)
    except RecursionError:
        raise InputError("its brackets are nested too deeply") from None
    except msgspec.ValidationError as error:
        raise InputError(str(error).replace("`", "").replace("$.", "")) from None
    except (msgspec.DecodeError, UnicodeError) as error:
        raise InputError(_json_fault(text, str(error))) from None


def _json_fault(text: str | msgspec.Raw, message: str) -> str:
    if "truncated" in message:
        return "the JSON is cut off"
    found = re.search(r"(?:malformed: )(.*) \(byte (\d+)\)", message)
    if not found or not isinstance(text, str):
        return "not valid JSON"
    data, offset = text.encode(), int(found[2])
    line = data.count(b"\n", 0, offset) + 1
    is_number = data[offset : offset + 3] in (b"NaN", b"Inf")
    return f"not valid JSON, line {line}: {'a number must be finite' if is_number else found[1]}"
