"""The CSV file, and what is made of its rows."""

import csv
from pathlib import Path

import pytest
from msgspec.structs import replace

from sspp.model import InputError, Point, Sector
from sspp.study.measure import intersections
from sspp.study.results import COLUMNS, Measures, Origin, Results, Row
from sspp.study.runner import rows_of
from sspp.study.summary import Chart, charts, mean
from sspp.study.sweep import OF_OPTIMALITY, PRESETS, Case, Sweep
from sspp_tui.cli import curves

ORIGIN = Origin("1.0.0", "delta-0", 0)
CASE = Case(2, False, "vertex", "distance", 5, 5.0, 0.0)
MEASURES = Measures(100.0, 0, 1 / 3, 2.0, None, 1, 1, 0.03, 0.01)


def row(number=0, delay_s=1 / 3, **case):
    return Row(ORIGIN, replace(CASE, **case), number, replace(MEASURES, delay_s=delay_s))


@pytest.fixture
def path(tmp_path):
    with Results(tmp_path / "study.csv") as results:
        results.add([row(0), row(1)])
    return results.path


def test_rows_read_back_here_and_as_plain_csv(path):
    with Results(path) as results, path.open() as file:
        assert results.rows == [row(0), row(1)]
        assert [tuple(line) for line in csv.DictReader(file)] == [COLUMNS, COLUMNS]


def test_a_file_cut_anywhere_is_resumed(path):
    whole = path.read_bytes()
    for size in range(len(whole)):
        path.write_bytes(whole[:size])
        with Results(path) as results:
            results.add(row(number) for number in range(len(results.rows), 2))
        assert path.read_bytes() == whole


def test_a_file_saved_by_a_spreadsheet_is_read(path):
    path.write_bytes(b"\xef\xbb\xbf" + path.read_bytes().replace(b"\n", b"\r\n").replace(b"false", b"FALSE"))
    with Results(path) as results:
        assert results.rows == [row(0), row(1)]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b"sspp_version", b"callsign", "not a study's results"),
        (b"vertex", b"\xff\0", "line 2"),
        (b"100.0", b"1,2", "line 2"),
        (b"100.0", b"nan", "line 2"),
        (b"0.03", b"-1", "line 2"),
    ],
)
def test_a_foreign_or_damaged_file_is_left_alone(path, old, new, message):
    content = path.read_bytes().replace(old, new)
    path.write_bytes(content)
    with pytest.raises(InputError, match=message):
        Results(path)
    assert path.read_bytes() == content


def test_two_studies_cannot_share_a_file(path):
    with Results(path), pytest.raises(InputError, match="another study"):
        Results(path)


def test_a_sectors_name_is_no_formula_and_namesakes_differ():
    one, other = (Sector('=SUM(A1),"x"\n', (Point(0, 0), Point(9, 0), Point(0, y))) for y in (8, 9))
    assert Origin.of(one, 0).sector.startswith("sum-a1-x-")
    assert Origin.of(one, 0) != Origin.of(other, 0)


def test_only_this_studys_rows_are_used_and_each_once():
    foreign = [replace(row(), origin=replace(ORIGIN, seed=1)), row(aircraft=21), row(3)]
    assert rows_of(Sweep(scenarios=3), ORIGIN, [row(), *foreign, row()]) == [row()]


def test_a_curve_for_each_method_and_a_chart_for_each_condition():
    sweep = Sweep(aircraft=(2, 3), detector=("distance",), curves=("delay_s",))
    rows = [row(0, 1), row(1, 3), row(0, 7, aircraft=3), row(0, 5, search="edge"), row(0, 9, obstacle=True)]
    assert {condition: chart.curves for condition, (chart,) in charts(sweep, rows).items()} == {
        "no obstacle": {"vertex distance": [(2, 2), (3, 7)], "edge distance": [(2, 5)]},
        "obstacle": {"vertex distance": [(2, 9)]},
    }
    assert mean(rows, "separation_nmi") is None


def test_the_presets_are_the_papers():
    assert PRESETS["figure13"].runs == 19 * 100 * 2 * 6 * 2
    assert PRESETS["figure14"].max_waypoints == (1,)
    assert all(case.settings.order == "arrival" for sweep in PRESETS.values() for case in sweep.cases())


def test_routes_that_share_an_end_do_not_cross():
    ends = [((0, 0), (10, 10)), ((0, 10), (10, 0)), ((10, 10), (20, 0))]
    assert intersections([Point(*start), Point(*end)] for start, end in ends) == 1


@pytest.mark.parametrize("width", [20, 60, 80, 120])
@pytest.mark.parametrize("curve", [[], [(2, 0)], [(2, 100), (20, 100)], [(2, -1e-5), (20, 1e5)]])
def test_any_curve_fits_the_terminal(width, curve):
    lines = list(curves.drawn([Chart("delay, s", "aircraft", {"vertex distance": curve})] * 4, width))
    assert max(map(len, lines)) <= width


def test_a_curve_is_drawn_where_its_axes_say():
    lines = [line.plain for line in curves.drawn([Chart("y", "x", {"rising": [(0, 0), (5, 10), (10, 20)]})], 28)]
    assert {line[:6].strip(): line.index("o") - 7 for line in lines if "┤" in line} == {"0": 0, "10": 10, "20": 20}


def test_a_file_of_the_first_release_is_read_and_gains_columns_only_with_a_new_row(tmp_path):
    path = tmp_path / "study.csv"
    path.write_bytes(saved := (Path(__file__).parent / "release.csv").read_bytes())
    with Results(path) as results:
        old = list(results.rows)
    assert [one.scenario for one in old] == [0, 1]
    assert path.read_bytes() == saved
    with Results(path) as results:
        results.add([row()])
        with pytest.raises(InputError, match="another study"):
            Results(path)
    with Results(path) as results:
        assert results.rows == [*old, row()]


def test_optimality_is_pooled_over_searches_and_needs_rows_that_have_it():
    def judged(number, *figures):
        return replace(row(number), measures=replace(MEASURES, **dict(zip(OF_OPTIMALITY, figures, strict=False))))

    rows = [judged(0, 1, 100, 100, 0, 8, 8), judged(1, 9, 100, 100 / 3, 0, 4, 6), judged(2, 0)]
    assert [mean(rows, measure) for measure in OF_OPTIMALITY] == pytest.approx([10, 100, 40, 0, 5, 8])
    assert rows_of(Sweep(curves=("beaten_pct",)), ORIGIN, [*rows, row(3)]) == rows
