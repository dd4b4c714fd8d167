"""What a study's timings count."""

from types import SimpleNamespace

import sspp
from sspp.formats import load_sector
from sspp.planning.workspace import Workspace
from sspp.study import measure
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
