"""The search's places, its nodes and its open list.

Nodes are only ever added: a rewire adds a node that replaces another. So the nodes are the trace, at no cost.
"""

from typing import NamedTuple

import numpy as np

from sspp._compiler import inlined
from sspp.model.arrays import Floats, Ints, Records
from sspp.search.screening import LANES, Batch
from sspp.space.problem import NoRoomError

PLACE = np.dtype(
    [(name, np.float64) for name in ("x", "y", "h_s", "earliest_s", "latest_s")]
    + [(name, np.int64) for name in ("cell", "first_slot", "last_slot")]
    + [("is_final", np.bool_)],
    align=True,
)
"""The root, the goal or a cell, with the first and last times at which a route in this search can be there."""
ROOT, GOAL, FIRST_CELL = range(3)


class Slots(NamedTuple):
    """Each has a place, and the best node there so far. They are columns, so that loops over them vectorise."""

    x: Floats
    y: Floats
    h_s: Floats
    latest_s: Floats
    cost: Floats
    wake_s: Floats
    """No leg to it that starts before this is worth trying."""
    place: Ints
    node: Ints


NODE = np.dtype(
    [(name, np.float64) for name in ("g_s", "cost", "separation_nmi")]
    + [(name, np.int32) for name in ("place", "parent", "depth", "replaces", "step")]
    + [("is_replaced", np.bool_)],
    align=True,
)
"""`step` is when the node was closed, or NONE."""
NONE = -1
ENTRY = np.dtype([("key", np.float64), ("node", np.int64)])
TALLY = np.dtype(
    [(name, np.int64) for name in ("places", "slots", "nodes", "open", "steps", "work", "best", "out_of_sector")]
    + [(name, np.int64) for name in ("waypoints", "closed_in", "closed_in_by")]
    + [("to_beat", np.float64), ("at_least", np.float64), ("gave_up", np.bool_)],
    align=True,
)
"""`best` is the best node at the goal. A route is wanted only if it costs less than `to_beat`."""


class Tree(NamedTuple):
    places: Records
    slots: Slots
    nodes: Records
    heap: Records
    """The open list, ordered by key and then by age."""
    tally: Records
    through_s: Floats
    """For each cell, the arrival at the goal by way of it."""
    leg_s: Floats
    flags: Ints
    """These two are room for a pass over cells or slots."""
    batch: Batch
    waypoints: Floats
    """Of the route that was found."""

    @classmethod
    def sized(cls, cells: int, slots: int, nodes: int, waypoints: int) -> "Tree":
        places = cells + FIRST_CELL + LANES
        return cls(
            np.zeros(places, PLACE),
            Slots(*np.zeros((6, slots)), *np.zeros((2, slots), np.int32)),
            np.empty(nodes, NODE),
            np.empty(nodes, ENTRY),
            np.zeros(1, TALLY),
            np.empty(cells),
            np.empty(places),
            np.empty(places, np.int64),
            Batch.sized(places),
            np.empty((waypoints + 1, 2)),
        )


@inlined
def add_node(
    tree: Tree, place: int, parent: int, replaces: int, g_s: float, nmi: float, cost: float, key: float
) -> int:
    """Open a node, and return its number."""
    tally = tree.tally[0]
    number = int(tally["nodes"])
    if number == len(tree.nodes):
        raise NoRoomError("nodes")
    node = tree.nodes[number]
    node["g_s"], node["cost"], node["separation_nmi"], node["place"], node["parent"] = g_s, cost, nmi, place, parent
    node["depth"] = tree.nodes[parent]["depth"] + 1 if parent != NONE else 0
    node["replaces"], node["step"], node["is_replaced"] = replaces, NONE, False
    if replaces != NONE:
        tree.nodes[replaces]["is_replaced"] = True
    _rise(tree.heap, tally["open"], key, number)
    tally["nodes"] += 1
    tally["open"] += 1
    return number


@inlined
def take_next(tree: Tree) -> int:
    """Take the first node off the open list; NONE if none is left."""
    tally, heap = tree.tally[0], tree.heap
    while tally["open"] > 0:
        tally["open"] -= 1
        number, size, hole = int(heap[0]["node"]), tally["open"], 0
        while 2 * hole + 1 < size:
            below = 2 * hole + 1
            below += below + 1 < size and _comes_before(heap[below + 1]["key"], heap[below + 1]["node"], heap[below])
            heap[hole], hole = heap[below], below
        _rise(heap, hole, heap[size]["key"], heap[size]["node"])
        if not tree.nodes[number]["is_replaced"]:
            return number
    return NONE


@inlined
def close(tree: Tree, number: int) -> None:
    tree.nodes[number]["step"] = tree.tally[0]["steps"]
    tree.tally[0]["steps"] += 1


@inlined
def _rise(heap: Records, hole: int, key: float, number: int) -> None:
    while hole > 0 and _comes_before(key, number, heap[(hole - 1) // 2]):
        heap[hole], hole = heap[(hole - 1) // 2], (hole - 1) // 2
    heap[hole]["key"], heap[hole]["node"] = key, number


@inlined
def _comes_before(key: float, number: int, entry: np.void) -> bool:
    return bool(key < entry["key"] or (key == entry["key"] and number < entry["node"]))
