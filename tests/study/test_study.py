"""`sspp study`, from the command to its rows."""

import csv
import json
import os
import resource
import signal
import time
from statistics import fmean

import pytest

import sspp
from sspp.formats import load_sector
from sspp.study.generator import generate

SMALL = ("study", "--search", "vertex", "--no-obstacle", "--aircraft", "3,12")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sspp.plan(sspp.load("delta-rush"))  # so that no child compiles
    return tmp_path


def rows_in(folder):
    with (folder / "study.csv").open() as file:
        return list(csv.DictReader(file))


def test_a_study_measures_plans_resumes_and_draws(cli, folder):
    status, out, _ = cli(*SMALL, "--scenarios", 2, "--jobs", 2)
    first = rows_in(folder)
    assert (status, len(first)) == (0, 4)
    assert all(words in out for words in ("4 runs", "delay, s", "o vertex distance"))
    for row in first:
        scenario = generate(load_sector("delta"), int(row["aircraft"]), number=int(row["scenario"]))
        fleet = sspp.plan(scenario, sspp.Settings(order="arrival")).aircraft
        assert float(row["delay_s"]) == fmean(one.delay_s for one in fleet)
        assert float(row["success_pct"]) == 100 * fmean(one.status != "failed" for one in fleet)
        assert min(float(row["route_ms"]), float(row["space_ms"])) > 0

    _, out, err = cli(*SMALL, "--scenarios", 3, "--jobs", 1, "--json", "--plot", "curves.svg")
    rows = rows_in(folder)
    assert "has 4 of 6 rows" in err
    assert (rows[:4], len(rows)) == (first, 6)
    assert {(one := json.loads(line))["aircraft"]: one["delay_s"] for line in out.splitlines()} == {
        count: pytest.approx(fmean(float(row["delay_s"]) for row in rows if int(row["aircraft"]) == count))
        for count in (3, 12)
    }
    assert "<svg" in (folder / "curves.svg").read_text()

    assert "already" in cli(*SMALL, "--scenarios", 3, "--plot", "curves.png").err
    assert (folder / "curves.png").read_bytes().startswith(b"\x89PNG")
    assert rows_in(folder) == rows


def test_a_plot_without_matplotlib_is_refused_before_the_work(cli, folder, monkeypatch):
    monkeypatch.setattr("sspp.study.plot.find_spec", lambda name: None)
    status, _, err = cli(*SMALL, "--plot", "curves.png")
    assert status == 2
    assert "matplotlib" in err
    assert list(folder.iterdir()) == []


def test_ctrl_c_stops_the_workers_and_keeps_the_rows(process, folder):
    child = process(*SMALL, "--scenarios", 50_000, "--jobs", 2)
    while not ((folder / "study.csv").exists() and rows_in(folder)):
        assert child.poll() is None, child.communicate()
        time.sleep(0.05)
    os.killpg(child.pid, signal.SIGINT)  # as a terminal does
    out, err = child.communicate(timeout=60)  # which ends only when the workers have closed the pipes too
    assert (child.returncode, out) == (130, "")
    assert err.splitlines()[-1].endswith("the same command resumes")
    assert all(line.startswith("sspp: ") for line in err.splitlines())
    assert all(row["space_ms"] for row in rows_in(folder))


def test_a_study_goes_on_after_a_full_disk(process, cli, folder):
    def fill_early():
        resource.setrlimit(resource.RLIMIT_FSIZE, (600, 600))

    arguments = (*SMALL, "--scenarios", 4, "--jobs", 1)
    child = process(*arguments, preexec_fn=fill_early, env={"PYTHONDONTWRITEBYTECODE": 1})
    assert child.communicate()[1].splitlines()[-1].startswith("sspp: error: study.csv: ")
    assert child.returncode == 2
    assert "resuming" in cli(*arguments).err
    assert len({(row["aircraft"], row["scenario"]) for row in rows_in(folder)}) == len(rows_in(folder)) == 8
