"""`sspp list`: what is bundled."""

import json
from typing import Any

from sspp_tui.cli import output
from sspp_tui.cli.flags import JsonFlag


def run(as_json: JsonFlag = False) -> int:
    """List the bundled examples and sectors."""
    from sspp.formats import bundled

    examples, sectors = [*map(_example, bundled.examples())], [*map(_sector, bundled.sectors())]
    if as_json:
        for entry in (*examples, *sectors):
            output.json_line(json.dumps(entry))
        return output.CLEAR
    from sspp_tui.cli.tables import table

    tables = table("example", ">aircraft", "about*"), table("sector", ">fixes", "about*")
    for shown, entries, number in zip(tables, (examples, sectors), ("aircraft", "fixes"), strict=True):
        shown.columns[-1].max_width = 90
        for entry in entries:
            shown.add_row(entry["name"], str(entry[number]), entry["description"])
    output.show(tables[0], "", tables[1])
    return output.CLEAR


def _example(name: str) -> dict[str, Any]:
    """An example's first line is a comment that describes it."""
    from sspp.formats import Notes, bundled, load, read_text

    path = bundled.path_of(name) or bundled.FOLDER
    description = read_text(path, Notes()).partition("\n")[0].lstrip("# ")
    aircraft = len(load(path, flights="flown" if name in bundled.RECORDINGS else None).aircraft)
    return {"kind": "example", "name": name, "aircraft": aircraft, "description": description, "path": str(path)}


def _sector(name: str) -> dict[str, Any]:
    from sspp.formats import bundled, load_sector

    path = bundled.FOLDER / f"{name}.geojson"
    sector = load_sector(path)
    return {"kind": "sector", "name": name, "fixes": len(sector.fixes), "description": sector.credit, "path": str(path)}
