"""The record of one search: every node that it generated, and the order in which it closed them."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from msgspec import UNSET, Struct, UnsetType

from sspp.model import RoutePoint
from sspp.model.arrays import Ints, Records
from sspp.model.plan import JSON_VERSION, json_line
from sspp.planning.planner import Planner
from sspp.planning.probe import Outcome, Probe
from sspp.search.tree import FIRST_CELL, Tree
from sspp.space.fleet import KEPT
from sspp.space.problem import OFF_GRID, Stance

TRACE_NODE = np.dtype(
    [(name, np.float64) for name in ("x", "y", "ux", "uy", "g_s", "f_s", "cost", "separation_nmi")]
    + [(name, np.int32) for name in ("depth", "point", "parent", "replaces", "born", "step")]
)


class Step(Struct, frozen=True, gc=False):
    """A node as it is closed. `parent` is the index of an earlier step; `cost` is given for a weighted objective."""

    x: float
    y: float
    g_s: float
    f_s: float
    depth: int
    parent: int | None
    cost: float | UnsetType = UNSET


class _Spot(NamedTuple):
    x: float
    y: float
    lat: None = None
    lon: None = None


class Trace:
    """One pass over the whole delay ellipse, with the pruning off, that ends in the route that planning gives.

    `nodes` are in order of generation. A node's `point` is its cell, `len(grid)` for the exit or one more for the
    start. It was generated at step `born`, and closed at `step` unless that is -1.
    """

    def __init__(self, probe: Probe, keep: bool = True) -> None:
        self.probe = probe
        planner = probe.planned(keep=keep, prunes=False)
        if planner.fleet.results[probe.index]["gave_up"]:
            planner = probe.planned(keep=keep)  # with the pruning on, the effort may be enough
        self.outcome: Outcome = probe.outcome(planner)
        self.nodes: Records = self._nodes_of(planner)
        closed = np.flatnonzero(self.nodes["step"] >= 0)
        self.closed: Ints = closed[np.argsort(self.nodes["step"][closed])]

    @property
    def route(self) -> tuple[RoutePoint, ...] | None:
        return self.outcome.trajectory.route if self.outcome.trajectory else None

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        closed, is_weighted = self.nodes[self.closed], self.probe.settings.separation_weight > 0
        rows = closed[["x", "y", "g_s", "f_s", "depth", "born", "cost"]].tolist()
        return tuple(
            Step(x, y, g_s, f_s, depth, born if born >= 0 else None, cost if is_weighted else UNSET)
            for x, y, g_s, f_s, depth, born, cost in rows
        )

    def stance_at(self, step: int) -> Stance:
        path, node = [], self.nodes[self.closed[step]]
        while node["parent"] >= 0:
            path.append(_Spot(float(node["x"]), float(node["y"])))
            node = self.nodes[node["parent"]]
        stance = self.probe.stance(path[::-1])  # type: ignore[arg-type]
        return stance._replace(separation_nmi=float(self.nodes[self.closed[step]]["separation_nmi"]))

    def to_json(self) -> str:
        """One line of JSON, as `sspp trace --json` prints it."""
        probe, outcome = self.probe, self.outcome
        heading = {"version": JSON_VERSION, "callsign": probe.aircraft.callsign, "at_s": probe.state.t}
        method = {"settings": probe.settings, "rules": probe.scenario.rules, "layer": probe.layer}
        result = {"status": outcome.status, "reason": outcome.reason, "steps": self.steps, "route": self.route}
        return json_line(heading | method | result | {"levels": outcome.trajectory and outcome.trajectory.levels})

    def _nodes_of(self, planner: Planner) -> Records:
        result, ahead = planner.fleet.results[self.probe.index], planner.given(self.probe.index).ahead
        if result["generated"]:
            nodes = self._from_tree(planner.last_tree, int(result["generated"]))
            last = nodes[nodes["step"].argmax()]
            if result["status"] != KEPT or self.probe.settings.refine or self._is_direct(last, ahead):
                return nodes
        return self._along(ahead)[: None if result["status"] == KEPT else 1]

    def _is_direct(self, last: np.void, ahead: tuple[RoutePoint, ...]) -> bool:
        return bool(len(ahead) == 2 and last["point"] == len(self.probe.grid) and last["depth"] == 1)

    def _from_tree(self, tree: Tree, count: int) -> Records:
        found, nodes, places = tree.nodes[:count], np.zeros(count, TRACE_NODE), tree.places
        for name in ("g_s", "separation_nmi", "depth", "parent", "replaces"):
            nodes[name] = found[name]
        place, cells = found["place"], len(self.probe.grid)
        nodes["x"], nodes["y"], nodes["step"] = places.x[place], places.y[place], np.maximum(found["step"], -1)
        nodes["point"] = np.where(place >= FIRST_CELL, places.notes["cell"][place], cells + 1 - place)
        nodes["born"] = np.where(found["parent"] >= 0, found["step"][found["parent"]], -1)
        is_weighted = self.probe.settings.separation_weight > 0
        nodes["f_s"] = found["g_s"] + places.h_s[place] if is_weighted else found["cost"]
        nodes["cost"] = self.probe.public_cost(found["cost"])  # type: ignore[arg-type]
        return self._with_headings(nodes)

    def _along(self, route: tuple[RoutePoint, ...]) -> Records:
        """A route that is clear is kept without a search, so its own points are the steps."""
        nodes, count = np.zeros(len(route), TRACE_NODE), np.arange(len(route))
        nodes["x"], nodes["y"], nodes["g_s"] = zip(*((one.x, one.y, one.t - route[0].t) for one in route), strict=True)
        nodes["f_s"] = np.maximum.accumulate(
            [one.t - route[0].t + self.probe.time_to_exit_s(one.x, one.y) for one in route]
        )
        nodes["cost"] = self.outcome.cost if self.probe.settings.separation_weight and self.route else nodes["f_s"]
        nodes["depth"] = nodes["step"] = count
        nodes["parent"] = nodes["born"] = count - 1
        nodes["replaces"], nodes["point"], nodes["separation_nmi"] = -1, OFF_GRID, self.probe.stance().separation_nmi
        nodes["point"][[0, -1]] = len(self.probe.grid) + 1, len(self.probe.grid)
        return self._with_headings(nodes)

    def _with_headings(self, nodes: Records) -> Records:
        dx, dy = (nodes[axis] - nodes[axis][nodes["parent"]] for axis in "xy")
        length, start = np.maximum(np.hypot(dx, dy), 1e-12), self.probe.stance()
        nodes["ux"], nodes["uy"] = dx / length, dy / length
        nodes["ux"][0], nodes["uy"][0] = start.ux, start.uy
        return nodes
