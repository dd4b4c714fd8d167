"""The files that give a scenario its sector and fixes."""

import math
import os
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

from msgspec.structs import replace

from sspp.formats import bundled
from sspp.formats.areas import matches, pick, sector_of
from sspp.formats.contents import Contents, Fixes, laid
from sspp.formats.limits import MAX_NESTING, require_at_most
from sspp.formats.messages import Notes, Place, brief
from sspp.formats.native.airspace import read_sector
from sspp.formats.native.read import read_table
from sspp.formats.outlines import require_unswapped
from sspp.formats.source import Name, Source, locate, read_source
from sspp.geometry.projection import sector_radius_nmi
from sspp.model import InputError, Point, Scenario, Sector

_FEW_FIXES = 1_000
_FIX_REACH_NMI = 100.0


def read_contents(
    source: Source, notes: Notes, encoding: str | None, fixes: Iterable[Point] = (), *, is_planar: bool = False
) -> Contents:
    """What any foreign file but a recording holds."""
    if source.kind == "geojson":
        from sspp.formats.geojson.read import read_geojson

        return read_geojson(source.document, source.name, notes, source.text)
    if source.kind == "openair":
        from sspp.formats.openair.read import read_openair

        return read_openair(source.text, notes)
    if source.kind == "bluesky":
        from sspp.formats.bluesky.read import read_bluesky

        return read_bluesky(source, Fixes(fixes), encoding, notes)
    if source.kind == "navigation":
        from sspp.formats.navigation import read_navigation

        return read_navigation(source.text, notes)
    if source.kind == "table":
        from sspp.formats.tables import read, sheet

        return read.read_table(sheet.Sheet(source.text), Fixes(fixes), is_planar, source.name, notes)
    raise InputError("it is not a file of airspace")


class Airspace:
    """Reads the files beside a scenario, and names them in its errors."""

    def __init__(self, notes: Notes, encoding: str | None = None) -> None:
        self._notes, self._encoding = notes, encoding

    def sector(self, name: Name, area: str | None, callers: tuple[Path, ...] = ()) -> Sector:
        """The sector in a file, which may be a scenario that names another. `callers` are the files that led here."""
        with Place(f"sector {brief(os.fspath(name), 200)}"):
            path, area = _locate_area(name, area, callers[-1].parent if callers else None)
            if path.parent == bundled.FOLDER and path.suffix == ".geojson" and area is None:
                return _bundled_sector(path)
            if any(os.path.realpath(path) == os.path.realpath(caller) for caller in callers):
                raise InputError("the files name each other in a loop")
            require_at_most(len(callers), MAX_NESTING, "nested files")
            source = read_source(path, self._notes, self._encoding, may_be_pipe=not callers)
            if source.kind == "native" and source.document.keys() & {"sector", "boundary"}:
                return self.named_by(read_table(source.document).sector, area, (*callers, path))
            try:
                contents = read_contents(source, self._notes, self._encoding)
            except InputError:
                # A scenario may point at any file by mistake, and a message must not show what is in it.
                if source.kind == "native" or (callers and source.kind in ("table", "recording")):
                    raise InputError("it is not a sector in GeoJSON or any other known format") from None
                raise
            return self.sector_in(contents, area)

    def named_by(self, value: str | dict[str, object] | None, area: str | None, callers: tuple[Path, ...]) -> Sector:
        """The sector that a scenario's `sector` key gives."""
        if value is None:
            raise InputError('the key sector is missing; add one, such as sector = "delta", or give --sector')
        if isinstance(value, str):
            return self.sector(value, area, callers)
        sector = read_sector(value)
        if area is not None and not matches([sector.name], area):
            raise InputError(f"it has no area named {brief(area)!r}; its sector is {brief(sector.name)}")
        return sector

    def sector_in(self, contents: Contents, area: str | None) -> Sector:
        """With the file's fixes, and the zones that it sets beside its sector."""
        if not contents.areas:
            raise InputError("it holds no area to be a sector")
        chosen = pick(contents.areas, area, self._notes)
        sector = with_fixes(sector_of(chosen, self._notes), contents.fixes)
        zones = [one for one in contents.areas if one.role == "no_fly"]
        if zones and any(one.role == "sector" for one in chosen):
            from sspp.formats.no_fly import zones_near

            return replace(sector, no_fly=zones_near(Scenario(sector), zones, self._notes))
        return sector

    def fixes(self, name: Name) -> list[Point]:
        with Place(f"fixes {brief(os.fspath(name), 200)}"):
            source = read_source(locate(name), self._notes, self._encoding, may_be_pipe=True)
            is_native = source.kind == "native"
            fixes = (
                self.sector(name, None).fixes if is_native else read_contents(source, self._notes, self._encoding).fixes
            )
            if not fixes:
                raise InputError("it holds no fixes")
            return list(fixes)


def _locate_area(name: Name, area: str | None, folder: Path | None) -> tuple[Path, str | None]:
    """`sectors.geojson#NORTH` picks an area, unless a file has that very name."""
    try:
        return locate(name, folder), area
    except InputError:
        file, _, picked = os.fspath(name).rpartition("#")
        if not file:
            raise
        return locate(file, folder), area or picked


@cache
def _bundled_sector(path: Path) -> Sector:
    return Airspace(Notes()).sector_in(read_contents(read_source(path, Notes()), Notes(), None), None)


def with_fixes(sector: Sector, fixes: Sequence[Point]) -> Sector:
    """Of a long list, only those near the sector are kept."""
    if not fixes:
        return sector
    reach_nmi, first = sector_radius_nmi(sector) + _FIX_REACH_NMI, [laid(sector.centre, f) for f in fixes[:_FEW_FIXES]]
    # Projection is slow for a whole world's fixes, and their latitudes rule most of them out.
    middle = sector.centre[0] if sector.centre else 0.0
    rest = (fix for fix in fixes[_FEW_FIXES:] if fix.lat is None or abs(fix.lat - middle) * 59 <= reach_nmi)
    points = first + [laid(sector.centre, fix) for fix in rest]
    near = [point for point in points if math.hypot(point.x, point.y) <= reach_nmi]
    if not near:
        require_unswapped(sector, first)
    kept = first if len(fixes) <= _FEW_FIXES else near
    return replace(sector, fixes=tuple(dict.fromkeys((*sector.fixes, *kept))))
