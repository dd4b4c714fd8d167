"""The search's nodes and its open list.

Nodes are only ever added: a rewire adds a node that replaces another. So the nodes are the trace, at no cost.
"""

import math
from typing import NamedTuple

import numpy as np

from sspp._jit import Floats, Ints, Records, inlined, jitable

NODE = np.dtype(
    [(name, np.float64) for name in ("g_s", "cost", "separation_nmi")]
    + [(name, np.int64) for name in ("place", "parent", "depth")]
    + [(name, np.int32) for name in ("replaces", "sibling", "step")],
    align=True,
)
"""`sibling` chains the edges out of one place. `step` is when the node was closed, or OPEN or REPLACED."""
OPEN, REPLACED = -1, -2
TALLY = np.dtype([(name, np.int64) for name in ("places", "nodes", "open", "steps", "work", "out_of_sector")])
START, EXIT, FIRST_CELL = range(3)
"""Places are the start, the exit, and then the cells within the delay ellipse."""


class Places(NamedTuple):
    """Columns, so that loops over the places vectorise."""

    x: Floats
    y: Floats
    h_s: Floats
    best_cost: Floats
    arrival_s: Floats
    cell: Ints
    best_node: Ints
    last_edge: Ints
    suspect: Ints
    """The traffic leg that last spoiled a leg to this place. It is likely to spoil the next."""
    promising: Ints


class Tree(NamedTuple):
    places: Places
    nodes: Records
    approaches: Floats
    """For each node, if the plan is flyable."""
    open_costs: Floats
    open_nodes: Ints
    """The open list: a binary heap, ordered by cost and then by age."""
    tally: Records
    through_s: Floats
    """For each cell, the flight time to the exit by way of it."""
    traffic_blame: Ints
    zone_blame: Ints
    """How many legs each traffic leg, and each zone, has refused."""

    @classmethod
    def sized(cls, cells: int, nodes: int, traffic_legs: int, zones: int, flyable: bool) -> "Tree":
        places = Places(*np.empty((5, cells + FIRST_CELL)), *np.empty((5, cells + FIRST_CELL), np.int64))
        records, approaches = np.empty(nodes, NODE), np.empty((nodes if flyable else 1, 6))
        heap = np.empty(nodes), np.empty(nodes, np.int64)
        blame = np.zeros(traffic_legs, np.int64), np.zeros(zones, np.int64)
        return cls(places, records, approaches, *heap, np.zeros(1, TALLY), np.empty(cells), *blame)


@inlined
def add_place(places: Places, place: int, x: float, y: float, h_s: float, cell: int) -> None:
    places.x[place], places.y[place], places.h_s[place], places.cell[place] = x, y, h_s, cell
    places.best_cost[place] = math.inf
    places.best_node[place] = places.last_edge[place] = places.suspect[place] = -1


@inlined
def add_node(tree: Tree, place: int, parent: int, depth: int, g_s: float, separation_nmi: float, cost: float) -> None:
    """Open a node at a place, in place of the best so far."""
    places, tally = tree.places, tree.tally[0]
    number, replaces = tally["nodes"], places.best_node[place]
    node = tree.nodes[number]
    node["g_s"], node["cost"], node["separation_nmi"] = g_s, cost, separation_nmi
    node["place"], node["parent"], node["replaces"], node["depth"], node["step"] = place, parent, replaces, depth, OPEN
    if replaces >= 0:
        tree.nodes[replaces]["step"] = REPLACED
    if parent >= 0:
        origin = tree.nodes[parent]["place"]
        node["sibling"], places.last_edge[origin] = places.last_edge[origin], number
    places.best_node[place], places.best_cost[place] = number, cost
    _push(tree.open_costs, tree.open_nodes, tally["open"], cost, number)
    tally["nodes"] += 1
    tally["open"] += 1


@inlined
def close_cheapest(tree: Tree) -> int:
    """Move the cheapest open node to the closed, and return it; -1 if none is left."""
    tally = tree.tally[0]
    while tally["open"] > 0:
        tally["open"] -= 1
        number = _pop(tree.open_costs, tree.open_nodes, tally["open"])
        if tree.nodes[number]["step"] == OPEN:
            close(tree, number)
            return number
    return -1


@inlined
def close(tree: Tree, number: int) -> None:
    tree.nodes[number]["step"] = tree.tally[0]["steps"]
    tree.tally[0]["steps"] += 1


@inlined
def recall_edges(tree: Tree, origin: int) -> None:
    """For the edge search: make each cell's best node the best edge to it from `origin`.

    The edges out of a place are a chain, so memory follows the edges reached and not the square of the grid.
    """
    places = tree.places
    for place in range(FIRST_CELL, tree.tally[0]["places"]):
        places.best_cost[place], places.best_node[place] = math.inf, -1
    number = places.last_edge[origin]
    while number >= 0:
        edge = tree.nodes[number]
        if edge["step"] != REPLACED:
            places.best_cost[edge["place"]], places.best_node[edge["place"]] = edge["cost"], number
        number = edge["sibling"]


@inlined
def _push(costs: Floats, nodes: Ints, hole: int, cost: float, number: int) -> None:
    while hole > 0 and cost < costs[(hole - 1) // 2]:  # it is the youngest, so it loses ties
        above = (hole - 1) // 2
        costs[hole], nodes[hole], hole = costs[above], nodes[above], above
    costs[hole], nodes[hole] = cost, number


@jitable
def _pop(costs: Floats, nodes: Ints, size: int) -> int:
    """Take the top from a heap that leaves `size` behind."""
    top, cost, number, hole = nodes[0], costs[size], nodes[size], 0
    while 2 * hole + 1 < size:
        below = 2 * hole + 1
        below += (below + 1 < size) & _before(costs[below + 1], nodes[below + 1], costs[below], nodes[below])
        if _before(cost, number, costs[below], nodes[below]):
            break
        costs[hole], nodes[hole], hole = costs[below], nodes[below], below
    costs[hole], nodes[hole] = cost, number
    return int(top)


@inlined
def _before(cost: float, number: int, other_cost: float, other_number: int) -> bool:
    return (cost < other_cost) | ((cost == other_cost) & (number < other_number))
