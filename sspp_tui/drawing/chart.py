"""A canvas that is drawn on in nmi: lines in braille, and areas as paper."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise

from sspp_tui.drawing.canvas import Canvas
from sspp_tui.drawing.glyphs import BRAILLE, DOT_BITS
from sspp_tui.drawing.palette import Ink, Paper
from sspp_tui.drawing.viewport import Viewport

XY = tuple[float, float]
Dash = tuple[int, int]
"""So many dots drawn, of every so many."""
SOLID, DASHED, DOTTED, SPARSE = (1, 1), (3, 5), (1, 2), (1, 4)


class Chart(Canvas):
    def __init__(self, view: Viewport) -> None:
        super().__init__(view.columns, view.rows)
        self.view = view
        self.taken: set[tuple[int, int]] = set()
        """The (column, row) of each symbol and label. Lines and labels keep off them."""

    def paste_chart(self, other: "Chart") -> None:
        self.paste(other)
        self.taken = set(other.taken)

    def line(self, points: Iterable[XY], ink: Ink, dash: Dash = SOLID) -> None:
        """It joins the dots of its own ink and replaces those of another, as a character has one colour."""
        for (column, row), bits in _dots(self.view, tuple(points), dash):
            if (column, row) not in self.taken:
                chars, inks = self.chars[row], self.inks[row]
                if inks[column] is ink and "⠀" <= chars[column] <= "⣿":
                    bits |= ord(chars[column][0]) - BRAILLE
                chars[column], inks[column] = chr(BRAILLE + bits), ink

    def outline(self, ring: Sequence[XY], ink: Ink, dash: Dash = SOLID) -> None:
        self.line((*ring, *ring[:1]), ink, dash)

    def circle(self, x: float, y: float, radius_nmi: float, ink: Ink, dash: Dash = SOLID) -> None:
        self.ellipse((x, y), (x, y), 2 * radius_nmi, ink, dash)

    def ellipse(self, focus: XY, other: XY, major_axis_nmi: float, ink: Ink, dash: Dash = SOLID) -> None:
        a, tilt = major_axis_nmi / 2, math.atan2(other[1] - focus[1], other[0] - focus[0])
        b = math.sqrt(max(a * a - math.dist(focus, other) ** 2 / 4, 0))
        centre, turn = complex(focus[0] + other[0], focus[1] + other[1]) / 2, complex(math.cos(tilt), math.sin(tilt))
        corners = min(max(round(4 * a / self.view.nmi_per_column), 12), 120)
        angles = (math.tau * k / corners for k in range(corners))
        points = (centre + turn * complex(a * math.cos(angle), b * math.sin(angle)) for angle in angles)
        self.outline([(point.real, point.imag) for point in points], ink, dash)

    def area(self, rings: Iterable[Sequence[XY]], paper: Paper, hatch: str | None = None) -> None:
        """Fill the characters whose middle is inside an odd number of the rings."""
        crossings: dict[int, list[float]] = defaultdict(list)
        for ring in rings:
            corners = [self.view.exact(x, y) for x, y in ring]
            for (c0, r0), (c1, r1) in pairwise(corners + corners[:1]):
                first, last = math.ceil(min(r0, r1) - 0.5), math.ceil(max(r0, r1) - 0.5)
                for row in range(max(first, 0), min(last, self.rows)):
                    crossings[row].append(c0 + (c1 - c0) * (row + 0.5 - r0) / (r1 - r0))
        for row, columns in crossings.items():
            edges = [min(max(math.ceil(column - 0.5), 0), self.columns) for column in sorted(columns)]
            for left, right in zip(edges[::2], edges[1::2], strict=True):
                self.fill(left, row, right - left, 1, paper)
                if hatch:
                    self.chars[row][left:right] = hatch * (right - left)
                    self.inks[row][left:right] = [Ink.MARK] * (right - left)

    def lift(self, column: int, row: int) -> None:
        """Take any cell's or zone's colour from behind a character, so that it stands above them."""
        if self.holds(column, row) and Paper.SECTOR < self.papers[row][column] < Paper.ALARM:
            self.papers[row][column] = Paper.SECTOR

    def symbol(self, x: float, y: float, char: str, ink: Ink, paper: Paper | None = None) -> None:
        column, row = self.view.locate(x, y)
        self.put(column, row, char, ink, paper)
        self.taken.add((column, row))


@lru_cache(maxsize=1024)
def _dots(view: Viewport, points: tuple[XY, ...], dash: Dash) -> tuple[tuple[tuple[int, int], int], ...]:
    """((column, row), braille bits) along a line. Dashes count from its end, so they stay put as an aircraft flies."""
    bits: dict[tuple[int, int], int] = defaultdict(int)
    width, height, count, previous = view.columns * 2, view.rows * 4, 0, None
    corners = [(column * 2, row * 4) for column, row in (view.exact(x, y) for x, y in reversed(points))]
    for start, end in pairwise(corners):
        for dot in _walk(start, end, width, height):
            if dot != previous:
                across, down = previous = dot
                if count % dash[1] < dash[0] and 0 <= across < width and 0 <= down < height:
                    bits[across // 2, down // 4] |= DOT_BITS[down % 4][across % 2]
                count += 1
    return tuple(bits.items())


def _walk(start: XY, end: XY, width: int, height: int) -> Iterator[tuple[int, int]]:
    """The dots of a segment. It is clipped first: zoomed in, it may be millions of dots long."""
    (x, y), dx, dy = start, end[0] - start[0], end[1] - start[1]
    first, last = 0.0, 1.0
    for origin, change, size in ((x, dx, width), (y, dy, height)):
        if change:
            low, high = sorted((-origin / change, (size - origin) / change))
            first, last = max(first, low), min(last, high)
        elif not 0 <= origin < size:
            return
    if first > last:
        return
    steps = max(abs(dx), abs(dy), 1e-9)
    for step in range(math.ceil(first * steps), math.floor(last * steps) + 1):
        yield math.floor(x + dx * step / steps), math.floor(y + dy * step / steps)
    yield math.floor(x + dx * last), math.floor(y + dy * last)
