"""What a study's timings count."""

import math
from types import SimpleNamespace

import pytest

import sspp
from sspp.formats import load_sector
from sspp.model import RoutePoint
from sspp.planning.workspace import Workspace
from sspp.study import generate, measure
from sspp.study.optimality import optimality_of
from sspp.study.results import Origin
from sspp.study.sweep import Sweep


def test_no_timing_counts_the_making_of_buffers_however_many_settings_take_turns(monkeypatch):
    made, make = [], Workspace.__init__
    monkeypatch.setattr(Workspace, "__init__", lambda *arguments: made.append(make(*arguments)))
    monkeypatch.setattr(measure, "time", SimpleNamespace(thread_time=lambda: len(made)))  # a second for each
    sweep = Sweep(aircraft=(3,), cell_nmi=tuple(range(5, 15)), search=("vertex",), obstacle=(False,))
    sector, cases = load_sector("delta"), list(sweep.cases())
    origin = Origin(sspp.__version__, sector.name, 0)
    rows = [row for number in range(2) for row in measure.measure(sector, origin, number, cases)]
    assert len(made) > len(cases)
    assert {(row.measures.route_ms, row.measures.space_ms) for row in rows} == {(0, 0)}


def test_pairs_are_measured_while_both_fly():
    def route(*points):
        return [RoutePoint(t, x, y, 360) for t, x, y in points]

    east, west, brief = route((0, 0, 0), (100, 10, 0)), route((0, 10, 3), (100, 0, 3)), route((0, 5, -4), (20, 5, -4))
    assert measure.pair_separation_nmi([east, west, brief]) == pytest.approx((3 + 5 + math.hypot(3, 7)) / 3)
    assert measure.pair_separation_nmi([east]) is None


@pytest.mark.parametrize("weight", [0, 0.5])
def test_the_exact_search_is_never_beaten_and_the_vertex_search_is(weight):
    def judged(search):
        settings = sspp.Settings(search=search, order="arrival", separation_weight=weight, cell_nmi=7.5)
        return optimality_of(sspp.plan(generate(load_sector("delta"), 16), settings))

    assert judged("exact")[1:] == (100, 0, 0, None, None)
    assert judged("vertex").beaten_pct > 0


def test_a_failure_that_the_exact_search_solves_is_lost():
    plan = sspp.plan(sspp.load("wrong-way"), sspp.Settings(order="arrival"))
    assert optimality_of(plan) == (1, 100, 0, 100, None, None)
