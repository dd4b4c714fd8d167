"""Unsaved work is written aside after every change, and offered at the next start.

Each running copy has a file of its own and holds a lock beside it. The system lets go of a lock however its
holder ends, so a file whose lock is free was left behind.
"""

import contextlib
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import msgspec
import platformdirs

from sspp.model import Scenario, Settings
from sspp_tui.state.proposal import Request


class Unsaved(msgspec.Struct, frozen=True):
    source: str
    scenario: Scenario
    settings: Settings
    request: Request | None


class Journal:
    def __init__(self, path: Path | None = None) -> None:
        self.path = path or _folder() / f"{time.time_ns()}-{os.getpid()}.json"
        self._lock: BinaryIO | None = None
        self._written: Unsaved | None = None

    def claim(self) -> bool:
        """False if another running copy has it."""
        if self._lock is None:
            self.path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
            lock = self.path.with_suffix(".lock").open("ab")
            if not _try_to_lock(lock):
                lock.close()
                return False
            self._lock = lock
        return True

    def keep(self, work: Unsaved | None) -> None:
        """None says that all is saved. Raises OSError once for each version that cannot be kept."""
        if work == self._written:
            return
        self._written = work
        if work is None:
            self.discard()
            return
        self.claim()
        draft = self.path.with_suffix(".draft")
        try:
            draft.write_bytes(msgspec.json.encode(work, enc_hook=lambda number: number.item()))
            draft.replace(self.path)
        finally:
            draft.unlink(missing_ok=True)

    def read(self) -> Unsaved:
        return msgspec.json.decode(self.path.read_bytes(), type=Unsaved)

    def take_over(self, other: "Journal") -> None:
        """Carry on in a file that was left behind, so that there is no moment without a copy."""
        self.discard()
        self.path, self._lock = other.path, other._lock

    def set_aside(self) -> Path:
        """Keep a damaged file where it will not be offered again."""
        aside = self.path.with_suffix(".damaged")
        with contextlib.suppress(OSError):
            self.path.replace(aside)
        self.discard()
        return aside

    def release(self) -> None:
        """Leave the work for the next start."""
        if self._lock is not None:
            self._lock.close()
            self._lock = None

    def discard(self) -> None:
        self.release()
        for suffix in (".json", ".draft", ".lock"):
            with contextlib.suppress(OSError):
                self.path.with_suffix(suffix).unlink()


def left_behind() -> Iterator[Journal]:
    """The newest first, each one claimed."""
    with contextlib.suppress(OSError):
        for path in sorted(_folder().glob("*.json"), reverse=True):
            if (journal := Journal(path)).claim():
                yield journal


def _folder() -> Path:
    return platformdirs.user_state_path("sspp") / "unsaved"


def _try_to_lock(file: BinaryIO) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    except OSError:  # a file system without locks: keeping the work matters more
        pass
    return True
