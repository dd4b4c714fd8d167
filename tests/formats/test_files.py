"""Any file as people save it, files that are not ours, and the limits."""

import gzip
import json
import os
import resource

import pytest

from sspp import InputError, load
from sspp.formats.limits import MAX_FILE_BYTES
from tests.formats.damage import try_one
from tests.formats.support import SAMPLES, said, sample

NAMES = sorted(path.name for path in SAMPLES.glob("*.*"))
SAVINGS = {
    "a byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-be"),
    "a code page": lambda text: text.encode("cp1252"),
    "Windows line ends": lambda text: text.replace("\n", "\r\n").encode(),
    "old Mac line ends": lambda text: text.replace("\n", "\r").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("name", NAMES)
def test_the_content_tells_the_format_however_it_was_saved(name, opened):
    asked = {"flights.csv": {"sector": "delta"}, "sectors.geojson": {"sector_name": "Liège"}}.get(name, {})
    clean = opened(sample(name), **asked)
    for how, saved in SAVINGS.items():
        scenario = opened(saved(sample(name)), **asked)
        assert (scenario.sector, scenario.aircraft, scenario.zones) == (clean.sector, clean.aircraft, clean.zones), how


def test_a_code_page_is_never_guessed_in_silence(opened, refusal):
    content = sample("fixes.csv").replace("KÖLN", "ŁÓDŹ").encode("cp1250")
    assert "give --encoding" in said(opened(content))
    assert opened(content, encoding="cp1250").sector.fixes[2].name == "ŁÓDŹ"
    assert "is not an encoding" in refusal(content, encoding="rot13")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "the file is empty"),
        (b"\xef\xbb\xbf \n", "the file is empty"),
        (bytes(range(256)), "a binary file"),
        (b"PK\x03\x04rest", "a zip archive"),
        (gzip.compress(b"version = 1" * 99, mtime=0)[:-9], "cut off or damaged"),
        ("version = 1".encode("utf-16")[:-1], "cut off or damaged"),
        (b'{"version": 1, "sector": "del', "the JSON is cut off"),
        (b'{"version": 1,\n"sector": NaN}', "line 2: a number must be finite"),
        (b'// mine\n{"version": 1}', "begins with a comment"),
        (b"Dear reader,\nhello.", "it is not a scenario"),
        (b'{"name": "a package"}', "it is not a scenario"),
    ],
)
def test_a_file_that_cannot_be_used_gets_one_message(content, message, cli, write):
    status, out, err = cli("check", path := write(content))
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert f"{path}: " in err
    assert message in err


@pytest.mark.parametrize(
    ("name", "message"),
    [("delta-rash", "did you mean delta-rush?"), (".", "a folder"), ("", "not a file name"), ("a" * 5000, "no such")],
    ids=["misspelt", "folder", "empty", "long"],
)
def test_a_name_that_is_no_file(name, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=message):
        load(name)


@pytest.mark.parametrize(
    "secret",
    [
        "root:SECRET:0:0\n",
        'version = 1\nSECRET = "SECRET"\n',
        "version = 1\n[SECRET]\n[SECRET]\n",
        '{"SECRET": "SECRET"}',
        '[{"SECRET": SECRET}]',
        "name,level,time,SECRET\nSECRET,SECRET,SECRET,SECRET\n",
    ],
)
def test_a_file_pointed_to_by_mistake_is_not_shown(secret, write, refusal, opened):
    write(secret, "private.scn")
    assert "SECRET" not in refusal('sector = "private.scn"')
    assert "SECRET" not in said(opened(sample("routes.scn") + "0:00:00>CALL private\n"))


def test_a_scenario_cannot_hang_on_a_pipe_that_it_names(tmp_path, refusal):
    os.mkfifo(tmp_path / "pipe")
    assert "not an ordinary file" in refusal('sector = "pipe"')


def many(template, count):
    return "".join(template.replace("#", str(number)) for number in range(count))


TOO_MUCH = {
    "unpacked": (lambda: gzip.compress(b" " * 10**7) * 200, "larger than the limit of 256 MB"),
    "JSON nesting": (lambda: '{"a":' * 10**6, "nested too deeply"),
    "TOML nesting": (lambda: "version = 1\nsector = " + "[" * 10**5, "nested too deeply"),
    "TOML key": (lambda: "version = 1\n" + "a." * 10**5 + "b = 1", "past the limit of 32"),
    "TOML aircraft": (lambda: many('[[aircraft]]\ncallsign = "A#"\n', 20_001), "past the limit of 20,000"),
    "JSON aircraft": (lambda: json.dumps({"aircraft": [{}] * 20_001}), "past the limit of 20,000"),
    "CSV aircraft": (lambda: "callsign,entry,exit,level,speed\n" + many("A#,A,B,1,99\n", 20_001), "limit of 20,000"),
    "BlueSky aircraft": (lambda: many("0:0:0>CRE A#,B744,52,4,0,0,99\n", 20_001), "past the limit of 20,000"),
    "route": (
        lambda: json.dumps({"sector": "delta", "aircraft": [{"callsign": "A", "level": 1, "route": [0] * 501}]}),
        "limit of 500",
    ),
    "TOML vertices": (lambda: "[sector]\nboundary = [" + "[0,0]," * 100_001 + "]", "past the limit of 100,000"),
    "GeoJSON vertices": (lambda: json.dumps({"type": "Polygon", "coordinates": [[[0, 0]] * 100_001]}), "of 100,000"),
    "OpenAir arcs": (lambda: "AC R\nV X=52:00 N 4:00 E\n" + "DC 1900\n" * 200, "past the limit of 100,000"),
}


@pytest.mark.parametrize("case", TOO_MUCH)
def test_past_a_limit_it_is_refused(case, refusal):
    content, message = TOO_MUCH[case]
    assert message in refusal(content())


def test_a_huge_value_is_quoted_in_brief(refusal):
    message = refusal(json.dumps({"sector": {"name": "S", "boundary": [[[0] * 500, 0], [9, 0], [9, 9]]}, "version": 1}))
    assert message.endswith("x must be a number from -100,000 to 100,000, not [0, 0, 0, 0, 0, 0, ...]")


def test_a_huge_file_is_refused_in_less_memory_than_it_would_fill(write, process):
    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (MAX_FILE_BYTES // 2,) * 2)

    os.truncate(sparse := write("{", "sparse.json"), MAX_FILE_BYTES + 1)
    for path in (sparse, write(TOO_MUCH["unpacked"][0]())):
        child = process("convert", path, preexec_fn=cap)
        assert "larger than the limit of 256 MB" in child.communicate()[1]
        assert child.returncode == 2


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", NAMES)
def test_a_damaged_file_is_refused_or_opens_soundly(name, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: None)
    outcomes = {try_one(SAMPLES / name, seed, tmp_path) for seed in range(120)}
    assert outcomes == {True, False}
