"""The search's nodes and its open list.

Nodes are only ever added: a rewire adds a node that replaces another. So the nodes are the trace, at no cost.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sspp._jit import inlined, lowest_bit, whole_singles
from sspp._pinning import Pinned, columns
from sspp.model.arrays import Flags, Floats, Ints, Records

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
    + [("targets", np.int64), ("remembers_walls", np.int64)]
)
NOTE = np.dtype([(name, np.int64) for name in ("cell", "best_node", "target", "fan_first", "fan_size", "fan_spent")])
CANDIDATE = np.dtype([("place", np.int64), ("edge", np.int64), ("lasts_s", np.float64)])
"""A place that the node in hand may improve; for the edge search, its edge and how long a refusal of it lasts."""
START, EXIT, FIRST_CELL = range(3)
"""Places are the start, the exit, and then the cells within the delay ellipse."""
_FLAGS_AT_A_TIME, _GATHER = 56, 0x0102040810204080
"""A word of eight flags, times `_GATHER`, has them as the bits of its top byte."""


@dataclass(frozen=True, eq=False)
class Places(Pinned):
    """Columns, so that loops over the places vectorise."""

    x: Floats
    y: Floats
    h_s: Floats
    best_cost: Floats
    arrival_s: Floats
    notes: Records


@dataclass(frozen=True, eq=False)
class Tree(Pinned):
    places: Places
    nodes: Records
    approaches: Floats
    """For each node, if the plan is flyable."""
    open_costs: Ints
    open_nodes: Ints
    """A binary heap, ordered by cost and then by age. A cost is never negative, so its bits sort as it does."""
    tally: Records
    promising: Records
    batch: Floats
    """The legs to the promising places: see `screening`."""
    fans: NDArray[np.float32]
    fan_ends: NDArray[np.int32]
    """For the edge search: see `edges`."""
    targets: NDArray[np.float32]
    target_places: Ints
    """For the vertex search: see `targets`."""
    flags: Flags
    flag_words: Ints
    """The same flags, eight at a time."""
    listed: NDArray[np.uint32]
    through_s: Floats
    """For each cell, the flight time to the exit by way of it."""
    traffic_blame: Ints
    zone_blame: Ints
    """How many legs each traffic leg, and each zone, has refused."""

    @classmethod
    def sized(cls, cells: int, nodes: int, edges: int, traffic_legs: int, zones: int, flyable: bool) -> "Tree":
        room = whole_singles(cells + FIRST_CELL + 1)
        flags, (x, y, h_s, best_cost, arrival_s) = columns(room + _FLAGS_AT_A_TIME, np.bool_), columns((5, room))
        return cls(
            places=Places(x, y, h_s, best_cost, arrival_s, np.zeros(room, NOTE)),
            nodes=np.empty(nodes, NODE),
            approaches=np.empty((nodes if flyable else 1, 6)),
            open_costs=np.empty(nodes, np.int64),
            open_nodes=np.empty(nodes, np.int64),
            tally=np.zeros(1, TALLY),
            promising=np.zeros(room, CANDIDATE),
            batch=columns((9, room)),
            fans=columns((4, whole_singles(edges)), np.float32),
            fan_ends=np.empty((2, whole_singles(edges)), np.int32),
            targets=columns((15, room), np.float32),
            target_places=np.zeros(room, np.int64),
            listed=np.zeros(room, np.uint32),
            flags=flags,
            flag_words=flags.view("<i8"),
            through_s=np.empty(cells),
            traffic_blame=np.zeros(traffic_legs, np.int64),
            zone_blame=np.zeros(zones, np.int64),
        )


@inlined
def clear(tree: Tree, traffic_legs: int) -> None:
    """Ready for a search of the places."""
    places, tally = tree.places, tree.tally[0]
    tally["nodes"] = tally["edges"] = tally["open"] = tally["steps"] = tally["work"] = 0
    tally["gave_up"] = tally["out_of_sector"] = 0
    for place in range(tally["places"]):
        places.best_cost[place], places.notes[place]["best_node"], places.notes[place]["fan_first"] = math.inf, -1, -1
    for i in range(traffic_legs):
        tree.traffic_blame[i] = 0
    for i in range(len(tree.zone_blame)):
        tree.zone_blame[i] = 0


@inlined
def list_flagged(tree: Tree, count: int) -> int:
    """Fill `tree.listed` with the numbers under `count` whose flag is set, and return how many there are."""
    listed = 0
    for first in range(0, count, _FLAGS_AT_A_TIME):
        bits = 0
        for word in range(_FLAGS_AT_A_TIME // 8):
            bits |= (int(tree.flag_words[np.uint64((first >> 3) + word)]) * _GATHER >> 56 & 255) << 8 * word
        bits &= (1 << min(count - first, _FLAGS_AT_A_TIME)) - 1
        while bits:
            tree.listed[np.uint64(listed)] = first + lowest_bit(bits)
            listed, bits = listed + 1, bits & (bits - 1)
    return listed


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
    _rise(tree, tally["open"], int(np.float64(cost).view(np.int64)), number)
    tally["nodes"] += 1
    tally["open"] += 1


@inlined
def close_cheapest(tree: Tree) -> int:
    """Move the cheapest open node to the closed, and return it; -1 if none is left."""
    tally = tree.tally[0]
    while tally["open"] > 0:
        tally["open"] -= 1
        number = _pop(tree, tally["open"])
        if tree.nodes[number]["step"] == OPEN:
            close(tree, number)
            return number
    return -1


@inlined
def close(tree: Tree, number: int) -> None:
    tree.nodes[number]["step"] = tree.tally[0]["steps"]
    tree.tally[0]["steps"] += 1


@inlined
def _rise(tree: Tree, hole: int, cost: int, number: int) -> None:
    """Put a node in the heap, at the hole or above it."""
    while hole > 0 and _before(cost, number, *_entry(tree, (hole - 1) >> 1)):
        _put(tree, hole, *_entry(tree, (hole - 1) >> 1))
        hole = (hole - 1) >> 1
    _put(tree, hole, cost, number)


@inlined
def _pop(tree: Tree, size: int) -> int:
    """Take the top from a heap that leaves `size` behind. The hole sinks to the bottom, which needs no guessing."""
    top, hole = tree.open_nodes[0], 0
    while 2 * hole + 2 < size:
        (left_cost, left), right = _entry(tree, 2 * hole + 1), _entry(tree, 2 * hole + 2)
        below = 2 * hole + 2 - _before(left_cost, left, *right)
        _put(tree, hole, *_entry(tree, below))
        hole = below
    if 2 * hole + 2 == size:
        _put(tree, hole, *_entry(tree, size - 1))
        hole = size - 1
    _rise(tree, hole, *_entry(tree, size))
    return int(top)


@inlined
def _entry(tree: Tree, at: int) -> tuple[int, int]:
    return tree.open_costs[np.uint64(at)], tree.open_nodes[np.uint64(at)]


@inlined
def _put(tree: Tree, at: int, cost: int, number: int) -> None:
    tree.open_costs[np.uint64(at)], tree.open_nodes[np.uint64(at)] = cost, number


@inlined
def _before(cost: int, number: int, other_cost: int, other: int) -> bool:
    return cost < other_cost + (number < other)
