"""Find the KML or the shapefiles at a path: alone, side by side or zipped, as in a KMZ."""

import zipfile
import zlib
from pathlib import Path, PurePosixPath
from typing import Any

from sspp.formats.files import decoded
from sspp.formats.limits import MAX_FILE_BYTES, MAX_SCRIPT_BYTES, require_size
from sspp.formats.maps.kml import kml_features
from sspp.formats.messages import Notes, Place, brief
from sspp.model import InputError

_SHAPEFILE_PARTS = (".shp", ".dbf", ".prj", ".cpg")
"""The shapes, their attributes, their coordinate system and the attributes' code page."""
Features = list[dict[str, Any]]


def shapefile_at(path: Path, notes: Notes, encoding: str | None) -> Features:
    from sspp.formats.maps.shapes import shapefile_features

    beside = {
        end: path.with_suffix(cased)
        for end in _SHAPEFILE_PARTS
        for cased in (end.upper(), end)
        if path.with_suffix(cased).is_file()
    }
    files = beside | {".shp": path}
    try:
        require_size(sum(file.stat().st_size for file in files.values()), MAX_SCRIPT_BYTES, "a shapefile")
        parts = {end: file.read_bytes() for end, file in files.items()}
    except OSError as error:
        raise InputError(f"cannot be read: {(error.strerror or str(error)).lower()}") from None
    return shapefile_features(path.name, parts, notes, encoding)


def zipped_at(path: Path, notes: Notes, encoding: str | None) -> Features | None:
    """None if the archive holds neither."""
    if not (members := _members(path)):
        return None
    features = []
    for name, data in members.items():
        with Place(brief(name.name, 80)):
            if name.suffix == ".kml":
                features += kml_features(
                    decoded(data, notes, encoding, name.name), notes, {one.name for one in members}
                )
            elif name.suffix == ".shp":
                from sspp.formats.maps.shapes import shapefile_features

                parts = {end: members[one] for end in _SHAPEFILE_PARTS if (one := name.with_suffix(end)) in members}
                features += shapefile_features(name.name, parts, notes, encoding)
    return features


def _members(path: Path) -> dict[PurePosixPath, bytes]:
    """By name, in lower case. Nothing is unpacked to the disk."""
    try:
        require_size(path.stat().st_size, MAX_FILE_BYTES)
        if path.suffix.lower() != ".kmz" and not zipfile.is_zipfile(path):
            return {}
        with zipfile.ZipFile(path) as archive:
            named = {PurePosixPath(member.filename.lower()): member for member in archive.infolist()}
            wanted = {
                name: member
                for name, member in named.items()
                if name.suffix in (".kml", *_SHAPEFILE_PARTS) and not name.name.startswith("._")
            }
            if not any(name.suffix in (".kml", ".shp") for name in wanted):
                return {}
            require_size(sum(one.file_size for one in wanted.values()), MAX_SCRIPT_BYTES, "unpacked, the archive")
            if any(one.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for one in wanted.values()):
                raise InputError("the archive is packed in an unusual way; unpack it")
            # A count is given, since the size that a member states may be false.
            return {name: archive.open(member).read(member.file_size + 1) for name, member in wanted.items()}
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        raise InputError("the zip archive is cut off, damaged or locked") from None
