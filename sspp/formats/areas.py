"""Pick areas by name, and make a sector of them."""

from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase

from sspp.formats import edges, outlines
from sspp.formats.contents import Area, Polygon
from sspp.formats.limits import require_at_most
from sspp.formats.messages import Notes, Place, brief, listing
from sspp.geometry.projection import Centre, from_lat_lon
from sspp.model import InputError, Ring, Sector
from sspp.model.errors import suggestion
from sspp.model.limits import MAX_VERTICES


def matches(names: Iterable[str], pattern: str) -> bool:
    """In any letter case, exactly or by `*` and `?`."""
    wanted = pattern.strip().casefold()
    return any(name.casefold() == wanted or fnmatchcase(name.casefold(), wanted.replace("[", "[[]")) for name in names)


def pick(areas: Sequence[Area], name: str | None, notes: Notes) -> list[Area]:
    """The areas that make up the sector. Several may be named, with commas or a `*`, to be joined."""
    names = [area.name for area in areas]
    if name is None:
        if any(area.polygons for area in areas):
            for area in (area for area in areas if not area.polygons and area.role is None):
                notes.tally("area", f"skipped, as {area.fault}", area.name, area.where)
            areas = [area for area in areas if area.polygons or area.role == "sector"]
        chosen = [area for area in areas if area.role == "sector"] or [area for area in areas if area.role is None]
        chosen = chosen or list(areas)
        if len({area.name for area in chosen}) > 1 and chosen[0].role != "sector":
            raise InputError(
                f"it holds {len(chosen):,} areas ({listing(area.name for area in chosen)});"
                " pick the sector with --sector-name, or give the file to --no-fly"
            )
        return chosen
    if not areas:
        raise InputError("it holds no areas, so --sector-name needs --sector")
    patterns = [name] if matches(names, name) else name.split(",")
    for pattern in patterns:
        if not any(matches((area.name, *area.aliases), pattern) for area in areas):
            near = suggestion(pattern, names) or f"; it holds {listing(names)}"
            raise InputError(f"it has no area named {brief(pattern)!r}{near}")
    return [area for area in areas if any(matches((area.name, *area.aliases), pattern) for pattern in patterns)]


def sector_of(areas: Sequence[Area], notes: Notes) -> Sector:
    name = "+".join(dict.fromkeys(area.name for area in areas))
    polygons = [polygon for area in areas for polygon in area.polygons]
    for area in areas:
        require_whole(area)
    with place_of(areas[0], name):
        require_corners(polygons)
        plane = areas[0].plane if len(areas) == 1 else None
        centre = plane[0] if plane else outlines.centre_of([corner for polygon in polygons for corner in polygon[0]])
        outlines.require_extent(ring_of(centre, polygon[0]) for polygon in polygons)
        shapes = (area.outline_on(centre) for area in areas)
        parts = [rings_of(centre, polygon, kind) for polygons, kind in shapes for polygon in polygons]
        if len(parts) > 1 or len(parts[0]) > 1 or not outlines.is_star_shaped(parts[0][0]):
            from sspp.formats.polygons import joined, mended

            parts = [valid for part in parts for valid in mended(centre, part, name, notes)]
            parts = joined(centre, parts) if len(parts) > 1 and not plane else parts
    for remark in {remark: None for area in areas for remark in area.remarks}:
        notes.tally("sector", remark, name)
    floors, ceilings = [area.min_level for area in areas], [area.max_level for area in areas]
    return Sector(
        name,
        parts[0][0],
        min_level=None if None in floors else min(floor or 0.0 for floor in floors),
        max_level=None if None in ceilings else max(ceiling or 0.0 for ceiling in ceilings),
        holes=tuple(hole for part in parts for hole in part[1:]),
        islands=tuple(part[0] for part in parts[1:]),
        centre=centre,
        credit=areas[0].credit,
    )


def require_whole(area: Area) -> None:
    if area.fault:
        with place_of(area, area.name):
            raise InputError(area.fault)


def place_of(area: Area, name: str) -> Place:
    return Place(f"{area.where}, {brief(name)}" if area.where else brief(name))


def require_corners(polygons: Sequence[Polygon]) -> None:
    require_at_most(sum(len(ring) for polygon in polygons for ring in polygon), MAX_VERTICES, "vertices")
    if not polygons or any(not polygon or min(map(len, polygon)) < 3 for polygon in polygons):
        raise InputError("a boundary needs at least 3 corners")


def require_simple(ring: Ring) -> None:
    """Refuse an outline that crosses itself or has no area."""
    if not outlines.is_star_shaped(ring):
        from sspp.formats.polygons import require_valid

        require_valid(ring)


def ring_of(centre: Centre, corners: Iterable[outlines.LatLon]) -> Ring:
    return outlines.open_ring(from_lat_lon(centre, lat, lon) for lat, lon in corners)


def rings_of(centre: outlines.LatLon, polygon: Polygon, kind_of_edges: str) -> list[Ring]:
    rings = [ring_of(centre, ring) for ring in polygon]
    return [edges.following(centre, ring, edges.in_degrees) for ring in rings] if kind_of_edges == "degrees" else rings
