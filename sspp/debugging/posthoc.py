"""A trace for the Posthoc viewer, in version 1.4.0 of its format."""

from collections.abc import Iterator
from itertools import islice

import msgspec

from sspp.debugging.replay import Replay
from sspp.model import Ring

EXTENSION = ".trace.json"
_EVENTS_AT_ONCE = 20_000
_COLOUR = "${{ color[$.type] }}"
_HERE = {"x": "${{ $.x }}", "y": "${{ $.y }}"}
_Event = dict[str, object]


def to_posthoc(replay: Replay) -> bytes:
    """The viewer's y runs down the screen, so `y` is minus ours. No user's text is written: it runs expressions."""
    head = msgspec.json.encode({"version": "1.4.0", "views": {"main": _view(replay)}, "pivot": _HERE | {"scale": 1}})
    events, parts = _events(replay), []
    while batch := list(islice(events, _EVENTS_AT_ONCE)):
        parts.append(b",\n".join(map(msgspec.json.encode, batch)))
    return b"".join([head[:-1], b',"events":[\n', b",\n".join(parts), b"\n]}\n"])


def _view(replay: Replay) -> list[_Event]:
    scenario, size_nmi = replay.probe.scenario, replay.probe.grid.cell_nmi

    def outline(ring: Ring, colour: str) -> _Event:
        points = [{"x": float(point.x), "y": -float(point.y)} for point in (*ring, ring[0])]
        once = "${{ $.type == 'source' }}"
        return {"$": "path", "points": points, "fill": colour, "lineWidth": size_nmi / 10, "$if": once}

    leg = [{"x": "${{ $.from_x }}", "y": "${{ $.from_y }}"}, _HERE]
    is_closed = "${{ $.type == 'closing' && $.depth > 0 }}"
    return [
        *(outline(ring, "#7fb2c4") for ring in scenario.sector.rings),
        *(outline(ring, "#6d9cff") for zone in scenario.zones for ring in zone.rings),
        {"$": "path", "points": leg, "fill": _COLOUR, "lineWidth": size_nmi / 25, "$if": is_closed},
        {"$": "circle", **_HERE, "radius": size_nmi / 5, "fill": _COLOUR},
    ]


def _events(replay: Replay) -> Iterator[_Event]:
    nodes, exit_point = replay.trace.nodes, replay.probe.exit
    columns = nodes[["x", "y", "g_s", "f_s", "cost", "depth", "parent"]]
    is_weighted = replay.probe.settings.separation_weight > 0

    def event(kind: str, number: int) -> _Event:
        x, y, g_s, f_s, cost, depth, parent = columns[number].item()
        fields = {"type": kind, "id": number, "pId": parent if parent >= 0 else None, "x": x, "y": -y}
        return fields | {"g": g_s, "h": f_s - g_s, "f": f_s, "depth": depth} | ({"cost": cost} if is_weighted else {})

    exits = replay.nodes_at(replay.exit_point)
    goal = replay.goal if replay.goal is not None else int(exits[-1]) if len(exits) else len(nodes)
    yield event("source", 0)
    yield {"type": "destination", "id": goal, "x": float(exit_point.x), "y": -float(exit_point.y)}
    born, child = replay.born.tolist(), 1
    for step, number in enumerate(replay.trace.closed.tolist()):
        yield event("expanding", number)
        while child < len(born) and born[child] == step:
            yield event("generating", child)
            child += 1
        origin = nodes[max(int(replay.parent[number]), 0)]
        yield event("closing", number) | {"from_x": float(origin["x"]), "from_y": -float(origin["y"])}
