"""A user's text stays text, and numbers are written one way."""

import json

import pytest
from hypothesis import given, strategies as st

from sspp.model import InputError
from sspp_tui import text
from tests.cli.conftest import EAST, SQUARE, WEST

AWKWARD = ["[bold]A[/x]", "A\x1b[2JB", "A\x9b2JB", "A\nB", "A\rB", ":smile:", "A\u202eB", "{0}%s", "航空1"]


@pytest.mark.parametrize("name", AWKWARD)
def test_names_are_shown_and_never_obeyed(cli, scenario, name):
    zone = {"name": name, "boundary": [[20, 45], [30, 45], [30, 55], [20, 55]]}
    path = scenario(EAST | {"callsign": name}, WEST, sector=SQUARE | {"name": name}, no_fly=[zone])
    for arguments in (
        ["check"],
        ["plan", "--clearances"],
        ["plan", "--max-delay", 0],
        ["space", "WEST2"],
        ["space", name],
    ):
        status, out, err = cli(arguments[0], path, *arguments[1:])
        assert status in (0, 1), err
        assert out.count(text.safe(name)) >= 2
        assert (out + err).replace("\n", "").isprintable()
    printed = cli("plan", path, "--json").out
    assert printed.isascii()
    assert printed[:-1].isprintable()
    assert name in [one["callsign"] for one in json.loads(printed)["aircraft"]]


@pytest.mark.parametrize("name", AWKWARD)
def test_a_bad_argument_is_quoted_on_one_line(cli, name):
    for arguments in ([name], ["check", name], ["plan", "head-on", "--search", name], ["space", "head-on", name]):
        status, _, err = cli(*arguments)
        assert status == 2
        assert err[:-1].isprintable()


def test_a_terminal_without_unicode_gets_ascii(process, scenario):
    path = scenario(EAST | {"callsign": "航空1"}, WEST)
    child = process("plan", path, env={"PYTHONIOENCODING": "ascii"})
    out, _ = child.communicate()
    assert child.returncode == 0
    assert out.isascii()
    assert "\\u822a" in out
    assert "\\xb0" not in out


@given(st.text(), st.integers(0, 30))
def test_safe_text_is_one_line_of_no_more_than_the_width(words, width):
    assert len(text.safe(words, width)) <= width
    assert len(text.safe(words).splitlines()) <= 1
    assert "\x1b" not in text.safe(words)


@given(st.integers(0, 10_000_000))
def test_a_clock_reads_back(seconds):
    assert text.parse_clock(text.clock(seconds)) == seconds


@pytest.mark.parametrize("words", ["", "noon", "1:60", "-5", "nan", "1e99", "1:2:3:4"])
def test_a_bad_time(words):
    with pytest.raises(InputError):
        text.parse_clock(words)


def test_a_near_miss_does_not_read_as_legal(cli, scenario):
    assert "4.99 nmi" in cli("check", scenario(EAST, WEST | {"route": [[100, 54.999], [0, 54.999]]})).out
    assert text.distance(5 - 1e-9, 5) == "5.00 nmi"


def test_numbers():
    assert [text.figure(value) for value in (0, 0.031234, 12.44, 1400.2)] == ["0", "0.0312", "12.4", "1,400"]
    assert [text.heading(degrees) for degrees in (0, 89.6, 359.7)] == ["360", "090", "360"]
    assert [text.delay(seconds) for seconds in (12.44, -3, -1e-9)] == ["+12.4 s", "-3.0 s", "0 s"]
    assert [text.count(number, "conflict") for number in (0, 1, 1200)] == [
        "no conflicts",
        "1 conflict",
        "1,200 conflicts",
    ]
