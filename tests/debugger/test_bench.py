"""The benchmark still drives the screen. Its figures are for `sspp bench replay` to judge."""

from sspp import Settings
from sspp_tui.bench import replay


async def test_it_times_every_jump(monkeypatch):
    monkeypatch.setattr(replay, "_SETTINGS", Settings())
    found = await replay._jump_about(3)
    assert found["steps"] == 57
    assert len(found["shown_ms"]) == len(found["cpu_ms"]) == 5
