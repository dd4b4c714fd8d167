"""Run BlueSky with no window and no network, and measure what it flies."""

import contextlib
import io
from pathlib import Path
from typing import NamedTuple

import numpy as np

EARTH_RADIUS_NMI = 6371 / 1.852
STEP_S = 0.5


class Flown(NamedTuple):
    lost: set[tuple[str, str]]
    """The pairs that came within 5 nmi and 1,000 ft."""
    paths: dict[str, np.ndarray]
    """By callsign, a row of (t, lat, lon, level, ground speed, track) for each step."""
    said: list[str]
    errors: list[str]


def on_sphere(lat, lon):
    lat, lon = np.radians(lat), np.radians(lon)
    return EARTH_RADIUS_NMI * np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


class Simulator:
    """BlueSky's state is global, so a process has one of these."""

    def __init__(self, folder):
        import bluesky

        self.bs, self.folder, self._echoes = bluesky, Path(folder), []
        # One of the default plugins is a network feed, and the wheel's compiled geometry gives wrong bearings.
        settings = bluesky.resource("default.cfg").read_text() + "\nenabled_plugins = []\nprefer_compiled = False\n"
        (self.folder / "settings.cfg").write_text(settings)
        with contextlib.redirect_stdout(io.StringIO()):
            bluesky.init(mode="sim", detached=True, workdir=self.folder)
        bluesky.net.send = self._hear

    def _hear(self, topic, data="", to_group=b""):
        if topic in ("ECHO", b"ECHO"):
            self._echoes.append(data)

    def fly(self, text, until_s):
        from bluesky.core import simtime
        from bluesky.stack import simstack

        (path := self.folder / "run.scn").write_text(text)
        with contextlib.redirect_stdout(io.StringIO()):
            simstack.ic(str(path))
        sim, traffic, lost, rows = self.bs.sim, self.bs.traf, set(), {}
        traffic.crecmdlist.clear()  # a reset leaves it
        self._echoes.clear()
        while sim.simt < until_s and (traffic.ntraf or not rows or self.bs.stack.get_scendata()[0]):
            if sim.simdt != STEP_S:
                simtime.setdt(STEP_S)
            sim.op()  # a scenario may hold
            sim.step()
            columns = traffic.lat, traffic.lon, traffic.alt / 30.48, traffic.gs * 3600 / 1852, traffic.trk
            for callsign, *state in zip(traffic.id, *columns, strict=True):
                rows.setdefault(callsign, []).append((sim.simt, *state))
            at = on_sphere(traffic.lat, traffic.lon)
            is_near = np.linalg.norm(at[:, None] - at, axis=2) < 5
            is_near &= np.abs(traffic.alt[:, None] - traffic.alt) < 990 * 0.3048
            lost.update((traffic.id[a], traffic.id[b]) for a, b in np.argwhere(np.triu(is_near, 1)))
        said, errors = ([echo["text"] for echo in self._echoes if bool(echo["flags"]) == is_bad] for is_bad in (0, 1))
        return Flown(lost, {callsign: np.array(path) for callsign, path in rows.items()}, said, errors)
