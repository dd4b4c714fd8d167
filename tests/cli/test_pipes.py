"""`-` for standard input and output."""

import gzip
import io
import json
import sys

import pytest

import sspp


@pytest.fixture
def piped(cli, monkeypatch):
    def run(data, *arguments):
        stream = io.BufferedReader(io.BytesIO(data.encode() if type(data) is str else data))
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(stream))
        return cli(*arguments)

    return run


def test_one_command_feeds_the_next(process):
    generate = process("generate", "-n", 8)
    plan = process("plan", "-", "-o", "-", stdin=generate.stdout)
    check = process("check", "-", "--json", stdin=plan.stdout)
    checked = json.loads(check.communicate()[0])
    assert (len(checked["aircraft"]), checked["conflicts"]) == (8, [])
    assert any(len(one["route"]) > 2 for one in checked["aircraft"])


@pytest.mark.parametrize("line", ["check -", "plan -", "space - EAST1", "trace - WEST2", "convert - -", "show -"])
def test_every_command_reads_standard_input(cli, piped, line):
    text = cli("convert", "head-on").out
    status, out, _ = piped(gzip.compress(text.encode()), *line.split())
    assert status < 2
    assert "WEST2" in out


def test_a_sector_may_be_piped_too(cli, piped):
    flags = ["check", "delta-rush", "--json", "--sector"]
    assert piped(cli("convert", "delta").out, *flags, "-").out == cli(*flags, "delta").out


def test_a_scenario_a_line(cli, piped):
    lines = cli("generate", "-n", "2,3", "--json").out
    assert [len(json.loads(one)["aircraft"]) for one in piped(lines, "plan", "-", "--json").out.splitlines()] == [2, 3]
    status, out, err = piped(lines + '\n{"version": 1}\n', "plan", "-")
    assert status == 2
    assert "error: line 4: " in err
    assert out.endswith("3 scenarios: 2 clear, 1 refused\n")


@pytest.mark.parametrize(
    ("data", "line", "cause"),
    [("", "check -", "empty"), ("", "check - -", "twice"), ("", "plan head-on -o - --json", "TOML")],
)
def test_what_cannot_be_piped(piped, data, line, cause):
    status, out, err = piped(data, *line.split())
    assert (status, out) == (2, "")
    assert cause in err


def test_a_scenario_cannot_name_standard_input(piped, scenario):
    assert "no such file" in piped("", "check", scenario(sector="-")).err


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "utf-8"])
def test_printed_toml_reads_back_in_any_locale(process, tmp_path, encoding):
    table, printed = tmp_path / "flights.csv", tmp_path / "printed.toml"
    table.write_text("callsign,entry,exit,level,speed\nBJÖRK→𐐀,50.5 4,50.5 6,350,450\n", encoding="utf-8")
    printed.write_bytes(process("convert", table, env={"PYTHONIOENCODING": encoding}, text=False).communicate()[0])
    assert sspp.load(printed) == sspp.load(table)
