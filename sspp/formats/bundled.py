"""The sectors and example scenarios that come with the package."""

from pathlib import Path

_PACKAGE = Path(__file__).parent.parent
FOLDER = _PACKAGE / "_sectors" if (_PACKAGE / "_sectors").is_dir() else _PACKAGE.parent / "sectors"
RECORDINGS = {"delta-day": "delta"}
"""The sector of each. They are all made up."""


def examples() -> list[str]:
    return sorted([*RECORDINGS, *(path.stem for path in FOLDER.glob("*.toml"))])


def sectors() -> list[str]:
    return sorted(path.stem for path in FOLDER.glob("*.geojson"))


def path_of(name: str) -> Path | None:
    """The file of an example or a sector, named in any letter case."""
    return next((path for path in FOLDER.iterdir() if path.name.partition(".")[0] == name.strip().lower()), None)
