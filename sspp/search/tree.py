"""The search's nodes and its open list.

Nodes are only ever added: a rewire adds a node that replaces another. So the nodes are the trace, at no cost.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sspp._jit import Floats, Ints, Records, inlined

NODE = np.dtype(
    [(name, np.float64) for name in ("g_s", "cost", "separation_nmi")]
    + [(name, np.int64) for name in ("place", "parent", "depth")]
    + [(name, np.int32) for name in ("replaces", "step")],
    align=True,
)
"""`step` is when the node was closed, or OPEN or REPLACED."""
OPEN, REPLACED = -1, -2
TALLY = np.dtype(
    [(name, np.int64) for name in ("places", "nodes", "edges", "open", "steps", "work", "gave_up", "out_of_sector")]
)
NOTE = np.dtype([(name, np.int64) for name in ("cell", "best_node", "fan_first", "fan_size", "fan_spent")])
OPEN_NODE = np.dtype([("cost", np.float64), ("node", np.int64)])
CANDIDATE = np.dtype([("place", np.int64), ("edge", np.int64), ("lasts_s", np.float64)])
"""A place that the node in hand may improve; for the edge search, its edge and how long a refusal of it lasts."""
START, EXIT, FIRST_CELL = range(3)
"""Places are the start, the exit, and then the cells within the delay ellipse."""


class Places(NamedTuple):
    """Columns, so that loops over the places vectorise."""

    x: Floats
    y: Floats
    h_s: Floats
    best_cost: Floats
    arrival_s: Floats
    notes: Records


class Tree(NamedTuple):
    places: Places
    nodes: Records
    approaches: Floats
    """For each node, if the plan is flyable."""
    open_list: Records
    """A binary heap, ordered by cost and then by age."""
    tally: Records
    promising: Records
    batch: Floats
    """The legs to the promising places: see `screening`."""
    fans: NDArray[np.float32]
    fan_ends: NDArray[np.int32]
    flags: NDArray[np.int32]
    """For the edge search: see `edges`."""
    through_s: Floats
    """For each cell, the flight time to the exit by way of it."""
    traffic_blame: Ints
    zone_blame: Ints
    """How many legs each traffic leg, and each zone, has refused."""

    @classmethod
    def sized(cls, cells: int, nodes: int, edges: int, traffic_legs: int, zones: int, flyable: bool) -> "Tree":
        room = whole_vectors(cells + FIRST_CELL + 1)
        return cls(
            places=Places._make([*np.zeros((5, room)), np.zeros(room, NOTE)]),
            nodes=np.empty(nodes, NODE),
            approaches=np.empty((nodes if flyable else 1, 6)),
            open_list=np.empty(nodes, OPEN_NODE),
            tally=np.zeros(1, TALLY),
            promising=np.zeros(room, CANDIDATE),
            batch=np.zeros((7, room)),
            fans=np.empty((4, edges), np.float32),
            fan_ends=np.empty((2, edges), np.int32),
            flags=np.zeros(room, np.int32),
            through_s=np.empty(cells),
            traffic_blame=np.zeros(traffic_legs, np.int64),
            zone_blame=np.zeros(zones, np.int64),
        )


@inlined
def whole_vectors(count: int) -> int:
    """Round up a loop's length: a few idle lanes cost less than a scalar tail."""
    return (count + 7) & -8


@inlined
def add_node(tree: Tree, place: int, parent: int, depth: int, g_s: float, separation_nmi: float, cost: float) -> None:
    """Open a node at a place, in place of the best so far."""
    places, tally = tree.places, tree.tally[0]
    number, replaces = tally["nodes"], places.notes[place]["best_node"]
    node = tree.nodes[number]
    node["g_s"], node["cost"], node["separation_nmi"] = g_s, cost, separation_nmi
    node["place"], node["parent"], node["replaces"], node["depth"], node["step"] = place, parent, replaces, depth, OPEN
    if replaces >= 0:
        tree.nodes[replaces]["step"] = REPLACED
    places.notes[place]["best_node"], places.best_cost[place] = number, cost
    _push(tree.open_list, tally["open"], cost, number)
    tally["nodes"] += 1
    tally["open"] += 1


@inlined
def close_cheapest(tree: Tree) -> int:
    """Move the cheapest open node to the closed, and return it; -1 if none is left."""
    tally = tree.tally[0]
    while tally["open"] > 0:
        tally["open"] -= 1
        number = _pop(tree.open_list, tally["open"])
        if tree.nodes[number]["step"] == OPEN:
            close(tree, number)
            return number
    return -1


@inlined
def close(tree: Tree, number: int) -> None:
    tree.nodes[number]["step"] = tree.tally[0]["steps"]
    tree.tally[0]["steps"] += 1


@inlined
def _push(heap: Records, hole: int, cost: float, number: int) -> None:
    while hole > 0 and cost < heap[(hole - 1) >> 1]["cost"]:  # it is the youngest, so it loses ties
        heap[hole], hole = heap[(hole - 1) >> 1], (hole - 1) >> 1
    heap[hole]["cost"], heap[hole]["node"] = cost, number


@inlined
def _pop(heap: Records, size: int) -> int:
    """Take the top from a heap that leaves `size` behind."""
    top, last, hole = heap[0]["node"], heap[size], 0
    while 2 * hole + 1 < size:
        below = 2 * hole + 1
        below += (below + 1 < size) & _before(heap[below + 1], heap[below])
        if _before(last, heap[below]):
            break
        heap[hole], hole = heap[below], below
    heap[hole] = last
    return int(top)


@inlined
def _before(one: np.void, other: np.void) -> bool:
    return bool((one["cost"] < other["cost"]) | ((one["cost"] == other["cost"]) & (one["node"] < other["node"])))
