"""Opening, saving and recovering: nothing is lost."""

import errno
import os
from pathlib import Path

import pytest
from msgspec.structs import replace

from sspp.formats import load, save
from sspp.model import Notice
from tests.app.user import ONE, PAIR, using


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def kept(home):
    return sorted((home / "state").rglob("*.json"))


def full_disk(*_):
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


@pytest.mark.parametrize("key", ["q", "ctrl+c"])
async def test_quitting_with_unsaved_work_asks_first(key, home):
    async with using() as user:
        await user.press(f"R enter {key}")
        assert "There is unsaved work" in user.screen
        await user.press("n")
        assert user.app.return_code is None
        await user.press(f"{key} y")
        assert user.app.return_code == 0
    assert kept(home) == []


async def test_the_question_offers_to_save(home):
    async with using() as user:
        await user.press("R enter q s enter q")
        assert user.app.return_code == 0
    assert load("traffic.toml").find("TWO").cleared
    assert kept(home) == []


async def test_work_that_was_cut_off_is_offered_until_it_is_taken(home):
    async with using("delta-rush") as user:
        await user.press("R enter left w")
        work = user.session.scenario, user.session.request
    async with using() as user:
        assert "Restore unsaved work?" in user.screen
        await user.press("escape")
        assert user.session.scenario is PAIR
    async with using() as user:
        await user.press("y")
        assert (user.session.scenario, user.session.request) == work
        assert user.session.is_unsaved
    assert len(kept(home)) == 1
    async with using() as user:
        await user.press("n")
    assert kept(home) == []


async def test_a_running_copy_keeps_its_work_to_itself(home):
    async with using() as first:
        await first.press("R enter")
        async with using() as second:
            assert second.session.question is None
            await second.command("remove ONE")
            assert len(kept(home)) == 2


@pytest.mark.parametrize("damage", [b"", b"\xff\x00", b'{"source": 3}', b"[" * 100_000], ids=len)
async def test_damaged_work_is_set_aside(damage, home):
    async with using() as user:
        await user.press("R enter")
    kept(home)[0].write_bytes(damage)
    async with using() as user:
        assert "damaged" in user.message
        assert user.session.question is None
    assert kept(home) == []
    assert [path.read_bytes() for path in (home / "state").rglob("*.damaged")] == [damage]


async def test_a_file_that_someone_else_wrote_is_not_replaced_unasked():
    save(PAIR, "shared.toml")
    async with using("shared.toml") as user:
        await user.press("R enter s")
        assert load("shared.toml").find("TWO").cleared
        save(replace(PAIR, aircraft=(ONE,)), "shared.toml")
        await user.press("u s")
        assert "changed on disk" in user.session.question.details[0]
        await user.press("n")
        assert len(load("shared.toml").aircraft) == 1
        await user.press("s y")
        assert len(load("shared.toml").aircraft) == 2
        Path("other.json").write_text("theirs")
        await user.command("save other.json")
        assert "Replace the file?" in user.screen


async def test_a_full_disk_costs_nothing(monkeypatch):
    save(PAIR, "mine.toml")
    async with using("mine.toml") as user:
        monkeypatch.setattr(os, "fsync", full_disk)
        monkeypatch.setattr(Path, "write_bytes", full_disk)
        await user.press("R enter")
        assert "cannot be kept for recovery" in user.message
        await user.press("s")
        assert "no space left" in user.message
        assert user.session.is_unsaved
    assert load("mine.toml").aircraft == PAIR.aircraft
    assert [path.name for path in Path().iterdir()] == ["mine.toml"]


async def test_a_bad_file_gives_a_message_and_the_work_goes_on():
    Path("cut off.toml").write_text("version = 1\nsector = ")
    async with using() as user:
        await user.press("R enter")
        work = user.session.scenario
        await user.command("open cut off.toml")
        assert "There is unsaved work" in user.screen
        await user.press("y")
        assert user.message.startswith("cut off.toml")
        assert user.session.scenario is work
        await user.command("open delta-rush")
        await user.press("y")
        assert "DELTA" in user.top


async def test_aircraft_left_out_stay_in_sight():
    notices = (Notice("a display command was skipped"), Notice("2 aircraft have no position (lines 4, 9)", 2))
    async with using(replace(PAIR, notices=notices), (80, 24)) as user:
        assert "2 aircraft have no position" in user.message
        await user.press("R enter")
        assert "2 left out" in user.top
        await user.press("i")
        assert all(notice.text in user.screen for notice in notices)


async def test_stepping_through_a_recording():
    rows = [
        f"2024-05-01 10:0{minute}:00,{number:06x},{callsign},{lat},{4 + minute / 5},35000,450,90,0"
        for minute in range(3)
        for number, (callsign, lat) in enumerate([("AAA1", 52.0), ("BBB2", 52.5)][: 1 + (minute > 0)])
    ]
    header = "timestamp,icao24,callsign,latitude,longitude,altitude,groundspeed,track,vertical_rate"
    Path("day.csv").write_text("\n".join([header, *rows]))
    async with using("day.csv") as user:
        await user.command("moment 10:01")
        assert "10:01:00 UTC" in user.top
        assert "moment" in user.footer
        await user.press("m")
        assert "10:02:00 UTC" in user.top
        await user.press("m")
        assert user.message == "the recording has no later moment"
        await user.press("M M")
        assert "10:00:00 UTC" in user.top
        assert not user.session.is_unsaved
        await user.press("u")
        assert "10:01:00 UTC" in user.top
