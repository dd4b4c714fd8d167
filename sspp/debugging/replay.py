"""A search's state at any step, in any order.

Nodes are only ever added, and each is open for one span of steps. So a state is a comparison with those spans, and
no snapshot is kept.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sspp.geometry.projection import from_xy
from sspp.model import Point
from sspp.model.arrays import Ints
from sspp.model.errors import require_range
from sspp.planning import Probe, Trace
from sspp.space.problem import OFF_GRID

NEVER = np.iinfo(np.int32).max
"""In place of a step."""


class Node(NamedTuple):
    number: int
    x: float
    y: float
    g_s: float
    f_s: float
    cost: float
    delay_s: float
    """If it flew on direct to the exit."""
    depth: int
    point: int
    """Its cell, or as `Trace` says."""
    parent: int
    replaces: int
    born: int
    closed: int
    replaced: int
    """These three are steps, and the last two may be NEVER."""

    @property
    def h_s(self) -> float:
        return self.f_s - self.g_s


@dataclass(frozen=True, eq=False)
class Moment:
    """The search once the node of `step` has been closed and expanded. Other nodes are given by their numbers."""

    step: int
    node: Node
    path: tuple[int, ...]
    open: Ints
    """Cheapest first."""
    reached: Ints
    rewired: Ints
    """What this step generated: new nodes, and nodes that replace a dearer one."""
    expanded_so_far: int
    generated_so_far: int
    rewired_so_far: int

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Moment) and all(map(np.array_equal, vars(self).values(), vars(other).values()))


class Replay:
    """Steps count from 0, as in the trace, up to `last`."""

    def __init__(self, trace: Trace[Probe]) -> None:
        self.trace, self.probe, nodes = trace, trace.probe, trace.nodes
        self.last = len(trace.closed) - 1
        self.exit_point = len(self.probe.grid)
        # Columns of their own, as a pass over one field of the records would read them all.
        self.born, self.point, self.parent = (nodes[name].copy() for name in ("born", "point", "parent"))
        self.closed_at = np.where(nodes["step"] >= 0, nodes["step"], NEVER)
        self.rewires = np.flatnonzero(nodes["replaces"] >= 0)
        self.replaced_at = np.full_like(self.born, NEVER)
        self.replaced_at[nodes["replaces"][self.rewires]] = self.born[self.rewires]
        self._by_cost = np.argsort(nodes["cost"], kind="stable").astype(np.int32)
        self._opens = self.born[self._by_cost]
        self._leaves = np.minimum(self.closed_at, self.replaced_at)[self._by_cost]
        self.direct_delay_s = -self.probe.due_s
        """Add a node's f for its delay."""

        self.is_searched = trace.outcome.generated == len(nodes) and not (self.point == OFF_GRID).any()
        """If not, the steps are the points of the route that the aircraft had."""
        self.ends_at_exit = bool(self.point[trace.closed[-1]] == self.exit_point)
        # A search that gives up has just closed a node, and may then close the exit too.
        self.expansions = self.last + 1 - self.ends_at_exit - trace.outcome.out_of_effort if self.is_searched else 0
        """The steps before this one looked at a solution space."""

    def at(self, step: int) -> Moment:
        require_range("a step", step, 0, self.last, whole=True)
        number = int(self.trace.closed[step])
        first, generated = np.searchsorted(self.born, np.array([step, step + 1], self.born.dtype)).tolist()
        children = np.arange(first, generated)
        is_rewire = self.trace.nodes["replaces"][first:generated] >= 0
        return Moment(
            step,
            self.node(number),
            self.path(number),
            self._by_cost[(self._opens <= step) & (self._leaves > step)].astype(np.int64),
            children[~is_rewire],
            children[is_rewire],
            min(step + 1, self.expansions),
            generated if self.is_searched else 0,
            int(np.searchsorted(self.rewires, generated)),
        )

    def node(self, number: int) -> Node:
        record = self.trace.nodes[number]
        x, y, g_s, f_s, cost = (float(record[name]) for name in ("x", "y", "g_s", "f_s", "cost"))
        depth, point, parent, replaces, born = (
            int(record[name]) for name in ("depth", "point", "parent", "replaces", "born")
        )
        steps = born, int(self.closed_at[number]), int(self.replaced_at[number])
        return Node(
            int(number), x, y, g_s, f_s, cost, self.direct_delay_s + f_s, depth, point, parent, replaces, *steps
        )

    def path(self, number: int) -> tuple[int, ...]:
        """The nodes from the start to this one."""
        path = [int(number)]
        while (parent := int(self.parent[path[-1]])) >= 0:
            path.append(parent)
        return tuple(reversed(path))

    def waypoints(self, number: int) -> list[Point]:
        """Of the path to this node, without the start and the exit."""
        nodes = [self.node(one) for one in self.path(number)[1:]]
        centre = self.probe.scenario.sector.centre
        return [from_xy(centre, node.x, node.y) for node in nodes if node.point != self.exit_point]

    def result(self) -> list[Point] | None:
        """The waypoints of the route that it ends in, before any refining if the search found it."""
        if self.ends_at_exit:
            return self.waypoints(self.trace.closed[-1])
        route, t = self.trace.route, self.probe.state.t
        return None if route is None else [Point(p.x, p.y, p.lat, p.lon) for p in route[:-1] if p.t > t]

    def nodes_at(self, point: int) -> Ints:
        """Every node that was ever generated in a cell, or at the exit, oldest first."""
        return np.flatnonzero(self.point == point)
