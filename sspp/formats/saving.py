"""Save a scenario or a plan: all of the file, or none of it."""

import contextlib
import os
import stat
from pathlib import Path

from sspp.formats.messages import Notes, Place
from sspp.formats.source import Name
from sspp.model import InputError, Notice, Plan, Scenario
from sspp.model.errors import suggestion

EXTENSIONS = (".toml", ".json", ".geojson", ".csv", ".scn")


def save(what: Scenario | Plan, path: Name) -> tuple[Notice, ...]:
    """Write a scenario, or a plan with its reroutes cleared. The extension picks the format.

    `.toml` and `.json` reopen equal. `.geojson`, `.csv` and `.scn` are for other tools, and the notices that are
    returned say what had to change. If the save fails or is interrupted, whatever was at `path` is still there.
    """
    require_writable(path)
    notes = Notes()
    write_atomically(path, to_text(what, Path(path).suffix.lower(), notes))
    return notes.notices()


def to_text(what: Scenario | Plan, extension: str, notes: Notes) -> str:
    if extension == ".geojson":
        from sspp.formats.geojson.write import to_geojson

        return to_geojson(what, notes)
    if extension == ".csv":
        from sspp.formats.tables.write import to_csv

        return to_csv(what)
    if extension == ".scn":
        from sspp.formats.bluesky.write import to_scn

        return to_scn(what, notes)
    from sspp.formats.native.write import to_json, to_toml

    return to_json(what) if extension == ".json" else to_toml(what)


def require_writable(path: Name, endings: tuple[str, ...] = EXTENSIONS) -> None:
    """Refuse now what `save` would refuse after a long plan."""
    with Place(os.fspath(path)):
        if not (Path(path).suffix and Path(path).name.lower().endswith(endings)):
            near = suggestion(Path(path).suffix, endings)
            raise InputError(f"the extension must be {'one of ' * (len(endings) > 1)}{', '.join(endings)}{near}")
        _target(path)


def write_atomically(path: Name, content: str | bytes) -> None:
    """Replace a file in one step, once the content has reached the disk. A link is followed and a mode is kept."""
    with Place(os.fspath(path)):
        target = _target(path)
        draft = target.with_name(f".{os.urandom(6).hex()}.sspp-draft")
        try:
            with draft.open("xb") as file:
                with contextlib.suppress(OSError):
                    draft.chmod(stat.S_IMODE(target.stat().st_mode))
                file.write(content.encode(errors="replace") if isinstance(content, str) else content)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(target)
        except OSError as error:
            raise _refusal(error) from None
        finally:
            with contextlib.suppress(OSError):
                draft.unlink()


def _target(path: Name) -> Path:
    try:
        target = Path(path).expanduser().resolve()
        if not target.parent.is_dir():
            raise InputError("cannot be saved: its folder does not exist")
        if target.exists() and not target.is_file():
            raise InputError("cannot be saved: it is a folder or a device")
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError("cannot be saved: the file is read-only")
        if not os.access(target.parent, os.W_OK | os.X_OK):
            raise InputError("cannot be saved: its folder is read-only")
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError) as error:
        raise _refusal(error) from None
    return target


def _refusal(error: Exception) -> InputError:
    return InputError(f"cannot be saved: {(getattr(error, 'strerror', None) or str(error)).lower()}")
