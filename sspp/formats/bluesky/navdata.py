"""The places that a scenario names: its own, the user's, and those of BlueSky's navigation data if it is installed.

That data is read where it lies, and only when a name calls for it. BlueSky itself is not imported.
"""

import os
import re
import sys
import zipfile
from functools import lru_cache
from pathlib import Path

from sspp.formats.contents import ANYWHERE, Fixes, on_earth
from sspp.formats.limits import MAX_FILE_BYTES, require_size
from sspp.formats.messages import Notes, Place
from sspp.formats.navigation import fix_on
from sspp.geometry.projection import course, travel
from sspp.model import InputError, Point
from sspp.model.placing import METRES_PER_NMI

_CODES = {
    "airports.dat": re.compile(r"^(\w+) *,.*", re.MULTILINE),
    "nav.dat": re.compile(r"^(?:[ \t]*+\S++){7}[ \t]++(\S++).*", re.MULTILINE),
    "fix.dat": re.compile(r"^(?:[ \t]*+\S++){2}[ \t]++(\S++).*", re.MULTILINE),
}
_AIRPORT_OR_RUNWAY = re.compile(rb"\n(?:1(?: ++\S++){3} ++(\S++)|100 (.*))")


def installed() -> Path | None:
    folders = (Path(entry, "bluesky", "resources", "navdata") for entry in sys.path)
    return next((folder for folder in folders if os.path.isfile(folder / "fix.dat")), None)  # noqa: PTH113


class Places:
    def __init__(self, given: Fixes, notes: Notes) -> None:
        self._given, self._notes, self._folder = given, notes, installed()
        self._defined = Fixes()
        self._used: set[str] = set()

    def define(self, fix: Point) -> None:
        self._defined.add(fix)

    def find_own(self, name: str, near: Point | None) -> Point | None:
        return self._defined.find(name, near) or self._given.find(name, near)

    def find(self, name: str, near: Point | None) -> Point | None:
        """The user's fixes come first. Then, as in BlueSky, an airport, and then the nearest waypoint of the name."""
        defined, given = self._defined.find(name, near), self._given.find(name, near)
        if given or self._folder is None:
            return Fixes(filter(None, (defined, given))).find(name, near)
        found = self._listed(self._folder / "airports.dat", name) or [
            *filter(None, [defined]),
            *self._listed(self._folder / "nav.dat", name),
            *self._listed(self._folder / "fix.dat", name),
        ]
        fix = min(found, key=lambda fix: course(near, fix)[1] if near else 0, default=None)
        if fix is not defined:
            self._note(name)
        return fix

    def runway(self, airport: str, runway: str) -> tuple[Point, float] | None:
        """Its threshold and its heading."""
        rows = _runways(self._folder / "apt.zip").get(airport.encode(), []) if self._folder else []
        for fields in (row.decode("latin-1").split() for row in rows):
            for this, other in ((fields[7:11], fields[16:20]), (fields[16:20], fields[7:11])):
                if this[:1] == [runway.removeprefix("RW").removeprefix("Y")] and len(this) == len(other) == 4:
                    start, end = (on_earth(float(lat), float(lon)) for _, lat, lon, _ in (this, other))
                    heading_deg = course(start, end)[0]
                    threshold = travel(ANYWHERE, start, heading_deg, float(this[3]) / METRES_PER_NMI)
                    self._note(name := f"{airport}/{runway}")
                    return on_earth(threshold.lat or 0.0, threshold.lon or 0.0, name), heading_deg
        return None

    def _listed(self, path: Path, name: str) -> list[Point]:
        found = []
        for line in _lines_by_code(path).get(name, ()):
            try:
                fix = fix_on(line)
            except ValueError:
                self._notes.tally("line", f"of BlueSky's {path.name} skipped, not a fix with a position", name)
            else:
                found += [on_earth(fix.point.lat or 0.0, fix.point.lon or 0.0, name)] if fix else []
        return found

    def _note(self, name: str) -> None:
        if name not in self._used:
            self._used.add(name)
            self._notes.tally("place", "found in BlueSky's navigation data", name)


def _read(path: Path) -> bytes:
    """A file, or the apt.dat in an archive. Empty if it is not there."""
    with Place(path):
        try:
            with path.open("rb") if path.suffix != ".zip" else zipfile.Path(path, "apt.dat").open("rb") as file:
                content = file.read(MAX_FILE_BYTES + 1)
        except FileNotFoundError:
            return b""
        except (OSError, zipfile.BadZipFile) as error:
            raise InputError(f"cannot be read: {error}") from None
        require_size(len(content), MAX_FILE_BYTES)
    return content


@lru_cache(maxsize=len(_CODES))
def _lines_by_code(path: Path) -> dict[str, list[str]]:
    lines: dict[str, list[str]] = {}
    for found in _CODES[path.name].finditer(_read(path).decode("latin-1")):
        lines.setdefault(found[1], []).append(found[0])
    return lines


@lru_cache(maxsize=1)
def _runways(path: Path) -> dict[bytes, list[bytes]]:
    """The rows of apt.dat that give each airport's runways."""
    airports: dict[bytes, list[bytes]] = {}
    rows: list[bytes] = []
    for airport, runway in _AIRPORT_OR_RUNWAY.findall(_read(path)):
        if airport:
            rows = airports[airport] = []
        else:
            rows.append(runway)
    return airports
