"""A search's state at any step, in any order.

Nodes are only ever added, and each is open for one span of steps. So a state is a comparison with those spans, and
no snapshot is kept.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from sspp.geometry.projection import from_xy
from sspp.model import Point
from sspp.model.arrays import Floats, Ints
from sspp.model.errors import require_range
from sspp.planning import Probe, Trace
from sspp.planning.planner import Attempt
from sspp.space.problem import OFF_GRID

NEVER = np.iinfo(np.int32).max
"""In place of a step."""
_SAME_COST = 1e-8


class Node(NamedTuple):
    number: int
    x: float
    y: float
    g_s: float
    f_s: float
    cost: float
    delay_s: float
    """If it flew on direct to the goal."""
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
    """In the order in which they would be closed: cheapest first, and for the exact search, deepest before that."""
    reached: Ints
    rewired: Ints
    """What this step generated: new nodes, and nodes that replace a dearer one."""
    expanded_so_far: int
    generated_so_far: int
    rewired_so_far: int
    bound: float = math.inf
    """For the exact search, the cost of the best route so far. A node that costs as much is not open."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Moment) and all(map(np.array_equal, vars(self).values(), vars(other).values()))


class Replay:
    """Steps count from 0, as in the trace, up to `last`. The goal is where the detour ends: `probe.exit`."""

    def __init__(self, trace: Trace[Probe]) -> None:
        self.trace, self.probe, nodes = trace, trace.probe, trace.nodes
        self.last = len(trace.closed) - 1
        self.exit_point = len(self.probe.grid)
        self.direct_delay_s = -self.probe.due_s
        """Add a node's f for its delay."""
        # Columns of their own, as a pass over one field of the records would read them all.
        self.born, self.point, self.parent = (nodes[name].copy() for name in ("born", "point", "parent"))
        self.closed_at = np.where(nodes["step"] >= 0, nodes["step"], NEVER)

        self.is_searched = trace.outcome.generated == len(nodes) and not (self.point == OFF_GRID).any()
        """If not, the steps are the points of the route that the aircraft had."""
        self.is_exact = self.is_searched and self.probe.settings.search == "exact"
        self.gave_up = trace.is_pruned and trace.outcome.out_of_effort
        is_at_goal = self.point[trace.closed] == self.exit_point
        self.goal_steps: Ints = np.flatnonzero(is_at_goal)
        """The exact search may close the goal many times, each time by a better route."""
        self.goal = int(trace.closed[self.goal_steps[-1]]) if len(self.goal_steps) else None
        """The last node of the route that it finds."""
        self.expanding: Ints = np.flatnonzero(~is_at_goal & self.is_searched)[: -1 if self.gave_up else None]
        """The steps that looked at a solution space. A search that gives up has just closed a node."""
        self.expansions = len(self.expanding)

        self.rewires = np.flatnonzero((nodes["replaces"] >= 0) & (not self.is_exact))
        self.replaced_at = np.full_like(self.born, NEVER)
        self.replaced_at[nodes["replaces"][self.rewires]] = self.born[self.rewires]
        self.bounds: Floats = np.full(self.last + 1, self.first_bound)
        """The bound after each step."""
        self.leaves_at = np.minimum(self.closed_at, self.replaced_at)
        """The step at which each node stops being open."""
        if self.is_exact:
            self._follow_the_bound()
        keys = (nodes["cost"], -nodes["depth"]) if self.is_exact else (nodes["cost"],)
        self._in_turn = np.lexsort(keys).astype(np.int32)
        self._opens, self._leaves = self.born[self._in_turn], self.leaves_at[self._in_turn]

    def _follow_the_bound(self) -> None:
        costs, goals = self.trace.nodes["cost"], self.nodes_at(self.exit_point)
        self.bounds[self.born[goals]] = costs[goals]
        np.minimum.accumulate(self.bounds, out=self.bounds)
        cut_at = np.maximum(np.searchsorted(-self.bounds, -costs - _SAME_COST), self.born)
        is_cut = (self.closed_at == NEVER) & (cut_at <= self.last)
        self.leaves_at[is_cut] = cut_at[is_cut]

    @cached_property
    def first_bound(self) -> float:
        """The exact search starts from the cost of the vertex search's route, if that finds one."""
        if not self.is_exact:
            return math.inf
        probe, i = self.probe, self.probe.index
        planner = probe.new_planner()
        planner.settings = replace(probe.settings, search="vertex")
        planner.flights[i]["leave"], planner.flights[i]["goal"] = probe.span
        planner.run_one(i, Attempt(is_bare=probe.is_bare), retraces=True, side=probe.side_sign)
        tally = planner.last_tree.tally[0]
        return math.inf if tally["best"] < 0 else float(probe.public_cost(tally["to_beat"]))

    @cached_property
    def open_counts(self) -> Ints:
        """The size of the open list after each step."""
        steps = self.last + 1
        born = np.bincount(np.maximum(self.born, 0), minlength=steps)
        counts: Ints = np.cumsum(born - np.bincount(self.leaves_at[self.leaves_at < steps], minlength=steps))
        return counts

    @cached_property
    def has_later_trouble(self) -> bool:
        """Whether the route needs another detour after this one."""
        if self.goal is None or not self.probe.rejoins:
            return False
        onward, route = self.probe.trajectory.route[self.probe.span[1] :], self.trace.route
        return route is None or [(p.x, p.y) for p in onward] != [(p.x, p.y) for p in route[-len(onward) :]]

    def expanded_by(self, step: int) -> int:
        """How many steps have expanded a node, up to and including this one."""
        return int(np.searchsorted(self.expanding, step, "right"))

    def expands(self, step: int) -> bool:
        return self.expanded_by(step) > self.expanded_by(step - 1)

    def at(self, step: int) -> Moment:
        require_range("a step", step, 0, self.last, whole=True)
        number = int(self.trace.closed[step])
        first, generated = np.searchsorted(self.born, np.array([step, step + 1], self.born.dtype)).tolist()
        children = np.arange(first, generated)
        is_rewire = self.trace.nodes["replaces"][first:generated] >= 0
        is_rewire &= not self.is_exact
        return Moment(
            step,
            self.node(number),
            self.path(number),
            self._in_turn[(self._opens <= step) & (self._leaves > step)].astype(np.int64),
            children[~is_rewire],
            children[is_rewire],
            self.expanded_by(step),
            generated if self.is_searched else 0,
            int(np.searchsorted(self.rewires, generated)),
            float(self.bounds[step]),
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
        """Of the path to this node, without the start and the goal."""
        nodes = [self.node(one) for one in self.path(number)[1:]]
        centre = self.probe.scenario.sector.centre
        return [from_xy(centre, node.x, node.y) for node in nodes if node.point != self.exit_point]

    def result(self) -> list[Point] | None:
        """The waypoints of the detour that it ends in, before any refining if the search found it."""
        if self.goal is not None:
            return self.waypoints(self.goal)
        if (route := self.trace.route) is None:
            return None
        start_s, goal = self.probe.state.t + self.node(0).g_s + 1e-3, self.probe.trajectory.route[self.probe.span[1]]
        ahead = takewhile(lambda p: (p.x, p.y) != (goal.x, goal.y), (p for p in route[:-1] if p.t > start_s))
        return [Point(p.x, p.y, p.lat, p.lon) for p in ahead]

    def nodes_at(self, point: int) -> Ints:
        """Every node that was ever generated in a cell, or at the goal, oldest first."""
        return np.flatnonzero(self.point == point)
