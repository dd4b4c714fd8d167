"""The record of one search: every node that it generated, and the order in which it closed them."""

from collections.abc import Sequence
from functools import cached_property
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from msgspec import UNSET, Struct, UnsetType

from sspp.model import Point, RoutePoint, Trajectory
from sspp.model.arrays import Ints, Records
from sspp.model.plan import JSON_VERSION, json_line
from sspp.planning.spaces import Spaces
from sspp.search.tree import FIRST_CELL, Tree
from sspp.space.problem import OFF_GRID, Stance

AnyProbe = TypeVar("AnyProbe", bound=Spaces)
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


class Outcome(NamedTuple):
    status: str
    trajectory: Trajectory | None
    reason: str | None
    out_of_effort: bool
    delay_s: float
    cost: float
    """Seconds of flight to the goal at weight 0, else the paper's equation 5. With no route it is infinite."""
    expanded: int
    generated: int
    proved: bool | None = None
    """With the exact search: no route on the grid is better, or for a failure, none exists."""


class Trace(Generic[AnyProbe]):
    """One pass over the whole delay ellipse, with the pruning off, that ends in the detour that planning gives.

    `nodes` are in order of generation. A node's `point` is its cell, `len(grid)` for the goal or one more for the
    root. It was generated at step `born`, and closed at `step` unless that is -1. `is_pruned` says that the effort
    was not enough for that, so that this is only the last and pruned pass of the search.
    """

    def __init__(
        self,
        probe: AnyProbe,
        outcome: Outcome,
        tree: Tree | None,
        kept: Sequence[RoutePoint] = (),
        is_pruned: bool = False,
    ) -> None:
        self.probe, self.outcome, self.is_pruned = probe, outcome, is_pruned
        self.nodes: Records = self._from_tree(tree) if tree else self._along(kept)[: None if outcome.trajectory else 1]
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
            path.append(Point(float(node["x"]), float(node["y"])))
            node = self.nodes[node["parent"]]
        stance = self.probe.stance(path[::-1])
        return stance._replace(separation_nmi=float(self.nodes[self.closed[step]]["separation_nmi"]))

    def to_json(self) -> str:
        """One line of JSON, as `sspp trace --json` prints it."""
        probe, outcome = self.probe, self.outcome
        heading = {"version": JSON_VERSION, "callsign": probe.aircraft.callsign, "at_s": probe.state.t}
        method = {"settings": probe.settings, "rules": probe.scenario.rules, "layer": probe.layer}
        result: dict[str, object] = {
            "status": outcome.status,
            "reason": outcome.reason,
            "steps": self.steps,
            "route": self.route,
        }
        if outcome.proved is not None:
            result["proved"] = outcome.proved
        return json_line(heading | method | result | {"levels": outcome.trajectory and outcome.trajectory.levels})

    def _from_tree(self, tree: Tree) -> Records:
        found = tree.nodes[: tree.tally[0]["nodes"]]
        nodes = np.zeros(len(found), TRACE_NODE)
        x, y, cell, h_s = (tree.places[name][found["place"]] for name in ("x", "y", "cell", "h_s"))
        for name in ("g_s", "separation_nmi", "depth", "parent", "replaces", "step"):
            nodes[name] = found[name]
        nodes["x"], nodes["y"], root_or_goal = x, y, len(self.probe.grid) + 1 - found["place"]
        nodes["point"] = np.where(found["place"] >= FIRST_CELL, cell, root_or_goal)
        nodes["born"] = np.where(found["parent"] >= 0, found["step"][found["parent"]], -1)
        is_weighted = self.probe.settings.separation_weight > 0
        nodes["f_s"] = found["g_s"] + h_s if is_weighted else found["cost"]
        nodes["cost"] = self.probe.public_cost(found["cost"])  # type: ignore[arg-type]
        return self._with_headings(nodes)

    def _along(self, route: Sequence[RoutePoint]) -> Records:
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
