"""The files that are to be one recording: a list of them, a folder's, or those that a pattern matches."""

import glob
import os
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from sspp.formats import bundled
from sspp.formats.limits import MAX_JOINED_FILES, require_at_most
from sspp.formats.messages import Notes, Place, brief
from sspp.formats.source import Name, locate
from sspp.model import InputError

Traffic = Name | Iterable[Name] | Any
"""A file, several, or a table of reports in memory."""
_ENDINGS = (".csv", ".tsv", ".json", ".jsonl", ".ndjson", ".parquet", ".pq", ".gz")


def names_in(source: Traffic) -> list[Name]:
    """Empty if it is not made of names."""
    members: list[Any] = list(source) if isinstance(source, list | tuple | set | frozenset) else [source]
    return members if all(isinstance(member, str | os.PathLike) for member in members) else []


def files_of(names: Sequence[Name], notes: Notes) -> list[Path]:
    """Empty if the names are those of just one file."""
    if len(names) == 1:
        return _found(names[0], notes)
    files: list[Path] = []
    for name in names:
        with Place(brief(os.fspath(name), 300)):
            files += _found(name, notes) or [locate(name)]
        require_at_most(len(files), MAX_JOINED_FILES, "files")
    return list(dict.fromkeys(files))


def _found(name: Name, notes: Notes) -> list[Path]:
    text = os.path.expanduser(name)  # noqa: PTH111
    if os.path.isdir(text) and not bundled.path_of(text):  # noqa: PTH112
        files = _at_most(_walk(text))
        if not (known := [path for path in files if path.name.lower().endswith(_ENDINGS)]):
            raise InputError("it is a folder, and holds no recording in CSV, JSON or Parquet")
        for path in sorted({*files} - {*known}):
            pass_over(path, notes)
        return known
    if "\0" in text or os.path.lexists(text) or not any(sign in text for sign in "*?"):
        return []
    return _at_most(path for path in map(Path, glob.iglob(text, recursive=True)) if path.is_file())  # noqa: PTH207


def pass_over(path: Path, notes: Notes) -> None:
    notes.tally("file", "passed over, as not recorded traffic", short_name(path))


def short_name(path: Path) -> str:
    return brief(path.name.encode(errors="replace").decode(), 80)


def _walk(folder: str) -> Iterator[Path]:
    """Without what is hidden, as the bookkeeping of a partitioned Parquet set is."""
    for parent, folders, files in os.walk(folder):
        folders[:] = [name for name in folders if name[0] not in "._"]
        yield from (Path(parent, name) for name in files if name[0] not in "._")


def _at_most(paths: Iterable[Path]) -> list[Path]:
    found = list(islice(paths, MAX_JOINED_FILES + 1))
    require_at_most(len(found), MAX_JOINED_FILES, "files")
    return sorted(found)


def shared_name(files: Sequence[Path]) -> str:
    """That of the folder that holds them all."""
    folder = Path(os.path.commonpath([path.absolute().parent for path in files])) if files else Path()
    return folder.name.encode(errors="replace").decode() or "recording"
