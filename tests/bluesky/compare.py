"""The figures that the manual gives about BlueSky. It must be installed.

python -m tests.bluesky.compare resolvers [NAME...]   the table of docs/bluesky.md
python -m tests.bluesky.compare reader FILE.scn...    our reading of each file against BlueSky's flight of it
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import sspp
from sspp.formats import load_sector
from sspp.formats.messages import Notes
from sspp.formats.saving import to_text
from sspp.geometry.projection import course
from sspp.geometry.trajectory import current, state_at
from sspp.study.generator import generate
from tests.bluesky.simulator import Simulator, on_sphere
from tests.formats.flown_in_bluesky import script

RESOLVERS = {
    "none": "RESO OFF",
    "MVP": "ASAS ON; RESO MVP; RMETHH BOTH",  # the default, but a reset does not bring it back
    "MVP-heading": "ASAS ON; RESO MVP; RMETHH HDG",
    "SSPP": "RESO SSPP",
}
WINDS = {"still": "DEL WIND", "300/40": "WIND 0,0,300,40"}


def timed(owner, name, spent_s):
    run = getattr(owner, name)

    def wrapper(*arguments):
        began_s = time.process_time()
        try:
            return run(*arguments)
        finally:
            spent_s.append(time.process_time() - began_s)

    setattr(owner, name, wrapper)


def extra_and_moved(path):
    """The nmi flown beyond the straight line, and whether it left that line or changed its speed."""
    at = on_sphere(path[:, 1], path[:, 2])
    extra_nmi = np.linalg.norm(np.diff(at, axis=0), axis=1).sum() - np.linalg.norm(at[-1] - at[0])
    normal = np.cross(at[0], at[-1])
    return extra_nmi, np.abs(at @ normal).max() > 0.5 * np.linalg.norm(normal) or np.ptp(path[60:, 4]) > 5


def resolvers(simulator, names):
    from bluesky.traffic.asas import MVP, StateBased

    sspp.bluesky.register()
    spent_s = []
    for owner, name in ((MVP, "resolve"), (MVP, "resumenav"), (StateBased, "detect"), (sspp.bluesky.link, "_resolve")):
        timed(owner, name, spent_s)
    sector = load_sector("delta")
    scenarios = [generate(sector, count, seed=0, number=number) for count in range(14, 19) for number in range(4)]
    texts = [to_text(scenario, ".scn", Notes()) for scenario in scenarios]
    print("wind, resolver, pairs lost, extra nmi an aircraft, aircraft moved, s a scenario, errors")
    for wind, blow in WINDS.items():
        for name in names or RESOLVERS:
            simulator.fly(script(RESOLVERS[name]) + texts[0], 60)
            spent_s.clear()
            runs = [simulator.fly(script(f"{blow}; {RESOLVERS[name]}") + text, 2400) for text in texts]
            extra_nmi, moved = np.mean([extra_and_moved(path) for run in runs for path in run.paths.values()], axis=0)
            lost, errors = sum(len(run.lost) for run in runs), sum(len(run.errors) for run in runs)
            print(
                f"{wind}, {name}, {lost}, {extra_nmi:.2f}, {moved:.0%}, {sum(spent_s) / len(runs):.2f}, {errors}",
                flush=True,
            )


def differences(scenario, paths):
    """(nmi, feet) between our reading and BlueSky's flight, for each aircraft every 10 s."""
    for aircraft in scenario.aircraft:
        trajectory = current(scenario.air, aircraft)
        for t, lat, lon, level, *_ in paths.get(aircraft.callsign, [])[::20]:
            if trajectory.start_s < t < trajectory.end_s:
                ours = state_at(scenario.air, aircraft, t, trajectory)
                yield course(ours.point, sspp.Point(0, 0, lat, lon))[1], abs(ours.level - level) * 100


def reader(simulator, files):
    """Over the first 20 minutes, with no resolver."""
    print("file, median nmi, median ft, most nmi, most ft")
    rows = []
    for file in files:
        lines = Path(file).read_text(encoding="latin-1").splitlines(keepends=True)
        paths = simulator.fly("".join(line for line in lines if ">RESO " not in line.upper()), 1200).paths
        rows.append(np.percentile(list(differences(sspp.load(file), paths)), [50, 100], axis=0).ravel())
        print("{}, {:.1f}, {:.0f}, {:.1f}, {:.0f}".format(file, *rows[-1]), flush=True)
    print("the median file, {:.1f}, {:.0f}, {:.1f}, {:.0f}".format(*np.median(rows, axis=0)))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        {"resolvers": resolvers, "reader": reader}[sys.argv[1]](Simulator(folder), sys.argv[2:])
