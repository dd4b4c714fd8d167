"""The canvas, the chart, the labels and the palette, and whole screens as plain text."""

import math
import os
from itertools import product
from pathlib import Path
from xml.etree import ElementTree

import pytest
from hypothesis import given, strategies as st
from msgspec.structs import replace
from rich.cells import cell_len

from sspp.model import NoFlyZone, Point, Scenario, Sector
from sspp_tui.drawing.canvas import Canvas, wrapped
from sspp_tui.drawing.chart import Chart
from sspp_tui.drawing.glyphs import TO_ASCII
from sspp_tui.drawing.labels import Label, draw_labels
from sspp_tui.drawing.layers import draw_airspace
from sspp_tui.drawing.palette import MARKS, SHADES, Ink, Paper, style
from sspp_tui.drawing.svg import to_svg
from sspp_tui.drawing.viewport import Viewport
from sspp_tui.state.account import nmi
from sspp_tui.state.look import Look
from tests.app.user import BOX, ONE, PAIR, TWO, using
from tests.conftest import ROOT

SNAPSHOTS = Path(__file__).parent / "snapshots"
VIEW = Viewport(40, 20, 0, 0, 1)
STORM = NoFlyZone("STORM", (Point(75, 62), Point(100, 62), Point(100, 80), Point(75, 76)))


@pytest.mark.parametrize(
    ("name", "size", "keys"),
    [
        ("probing", (120, 38), "left left left left left left left left left"),
        ("by-hand", (80, 24), "left down down w left left left left"),
        ("conflict", (80, 24), "c"),
        ("help", (80, 24), "?"),
    ],
)
async def test_the_screen_is_as_it_was(name, size, keys):
    """After a change that is meant, run with SSPP_UPDATE_SNAPSHOTS=1 and read the difference."""
    async with using(replace(PAIR, no_fly=(STORM,)), size) as user:
        await user.press(keys)
        path, screen = SNAPSHOTS / f"{name}.txt", user.screen + "\n"
    if os.environ.get("SSPP_UPDATE_SNAPSHOTS"):
        path.write_text(screen, encoding="utf-8")
    assert screen == path.read_text(encoding="utf-8")


async def test_a_small_terminal_gets_a_message_and_loses_nothing():
    async with using() as user:
        await user.press("r ?")
        for size in ((79, 24), (1, 1), (80, 23)):
            await user.pilot.resize_terminal(*size)
        await user.press("enter")
        assert "too small: 80x23" in user.screen
        await user.pilot.resize_terminal(200, 60)
        await user.press("escape")
        assert "Proposal for TWO" in user.side
        assert user.top.endswith("5 nmi")
        assert len(user.top) == 199


async def test_a_name_stays_text():
    nasty = "[red]\x1b]0;x\x07\n\u202e"
    scenario = replace(PAIR, sector=replace(BOX, name=nasty), aircraft=(ONE, replace(TWO, callsign=nasty)))
    async with using(scenario) as user:
        for keys in ("c", "r", "i", "escape : [ tab", "escape enter"):
            await user.press(keys)
            assert r"[red]\x1b" in user.screen
            assert user.screen.replace("\n", "").isprintable()


@given(st.lists(st.tuples(st.integers(-4, 12), st.text("a 管é\u0301\ufe0f❤\x1b\u200d<&\uffff", max_size=6))))
def test_a_row_keeps_its_width_whatever_is_written(writings):
    canvas = Canvas(10, 1)
    for column, words in writings:
        canvas.write(column, 0, words)
    assert sum(cell_len(segment.text) for segment in canvas.segments(0, Look())) == 10
    ElementTree.fromstring(to_svg([canvas.segments(0, Look())], Look()))


def test_wrapping_keeps_a_number_with_its_unit():
    assert [line[0].text for line in wrapped("with KLM1: 4.4 nmi at 0:04:23", 15)] == [
        "with KLM1:",
        "4.4 nmi",
        "at 0:04:23",
    ]


def test_a_loss_of_separation_never_reads_as_the_minimum():
    assert [nmi(distance) for distance in (4.96, 4.9999, 5 - 1e-9, 5.0)] == ["4.9", "4.9", "5.0", "5.0"]


def test_a_circle_is_round_on_the_screen():
    chart = Chart(VIEW)
    chart.circle(0, 0, 15.9, Ink.TEXT)
    rows = [row for row in str(chart).splitlines() if row]
    assert (len(rows), max(len(row.strip()) for row in rows)) == (16, 32)


def test_an_area_leaves_its_hole_and_a_huge_line_is_clipped():
    chart = Chart(VIEW)
    chart.area(
        [[(side * x, side * y) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))] for side in (10, 4)], Paper.ZONE
    )
    assert sum(row.count(Paper.ZONE) for row in chart.papers) == 20 * 10 - 8 * 4
    chart.line([(-1e12, 0.1), (1e12, 0.1)], Ink.TEXT)
    assert len(str(chart).strip()) == 40


@given(st.lists(st.tuples(st.floats(-25, 25), st.floats(-25, 25)), max_size=40))
def test_labels_cover_neither_each_other_nor_a_symbol(places):
    chart = Chart(VIEW)
    for x, y in places:
        chart.symbol(x, y, "*", Ink.TEXT)
    symbols = str(chart).count("*")
    draw_labels(chart, [Label(x, y, "<name>") for x, y in places])
    assert str(chart).count("*") == symbols
    assert set(str(chart).replace("<name>", "")) <= set("* \n")


@pytest.mark.parametrize("nmi_per_column", [3, 0.05])
def test_a_boundary_of_many_corners_is_drawn_where_it_is(nmi_per_column):
    ring = tuple(Point(50 * math.cos(k / 500 * math.pi), 50 * math.sin(k / 500 * math.pi)) for k in range(1000))
    chart = Chart(Viewport(40, 20, 50, 0, nmi_per_column))
    draw_airspace(chart, Scenario(Sector("Round", ring)))
    for column, row in product(range(40), range(20)):
        beyond_nmi = math.hypot(*chart.view.place(column, row)) - 50
        assert (chart.papers[row][column] is Paper.NONE) == (beyond_nmi > 0) or abs(beyond_nmi) < nmi_per_column / 2


def test_zooming_holds_its_point_still():
    assert VIEW.zoomed(3, 7, -4).exact(7, -4) == pytest.approx(VIEW.exact(7, -4))


def test_each_kind_of_cell_has_a_mark_of_its_own_in_ascii_too():
    refused = [Paper.CONFLICT, Paper.SHADOW, Paper.ZONE, Paper.LEVEL, Paper.SPEED]
    for papers in ([Paper.SAFE, Paper.EXIT, *refused], [*SHADES, *refused]):
        assert len({MARKS[paper].translate(TO_ASCII) for paper in papers}) == len(papers)


def test_every_character_that_is_drawn_has_a_stand_in():
    folders = ("state", "drawing", "widgets", "screens", "debugger")
    source = "".join(path.read_text("utf-8") for name in folders for path in (ROOT / "sspp_tui" / name).glob("*.py"))
    assert {char for char in source.translate(TO_ASCII) if not char.isascii()} == set()


@pytest.mark.parametrize(
    "look", [Look(*one) for one in product(("true", "256"), (False, True), (False, True))], ids=str
)
def test_words_stand_out_from_their_paper(look):
    def luminance(colour):
        return sum(
            share * value**2.2
            for share, value in zip((0.21, 0.72, 0.07), colour.get_truecolor().normalized, strict=True)
        )

    for ink, paper in product((Ink.TEXT, Ink.DIM, Ink.KEY, Ink.GOOD, Ink.BAD, Ink.PROPOSAL), (Paper.NONE, Paper.BAR)):
        drawn = style(look, ink, paper)
        ratio = (luminance(drawn.color) + 0.05) / (luminance(drawn.bgcolor) + 0.05)
        assert abs(math.log(ratio)) > math.log(3), (ink, paper)
