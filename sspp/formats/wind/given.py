"""Put a scenario in the wind that the user gives."""

import os
import re
from pathlib import Path
from typing import Any

from msgspec.structs import replace

from sspp.formats.files import head_of, read_text
from sspp.formats.limits import MAX_WIND_BYTES, require_size
from sspp.formats.messages import Notes, Place, brief
from sspp.formats.native.read import read_wind
from sspp.formats.source import Name, decode_json, locate, parse_toml
from sspp.formats.wind.text import is_typed_wind, parse_wind
from sspp.geometry.trajectory import with_wind
from sspp.model import InputError, Scenario, Wind

_NETCDF = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
_WIND_KEY = re.compile(r"""(?m)^[ \t]*(?:wind[ \t]*=|\[\[?wind])|\A\s*\{""")
_FILE_NAME = re.compile(r"\.[a-z]\w{0,7}$|^[~./]", re.IGNORECASE)


def in_wind(scenario: Scenario, wind: Name | Wind | tuple[Wind, ...], encoding: str | None = None) -> Scenario:
    """The scenario with this wind in place of its own: `270/80`, a file or values."""
    if not isinstance(wind, str | os.PathLike):
        return with_wind(scenario, (wind,) if isinstance(wind, Wind) else wind)
    with Place(f"wind {brief(os.fspath(wind), 200)}"):
        if isinstance(wind, str) and _is_typed(wind):
            return with_wind(scenario, parse_wind(wind))
        blown = with_wind(scenario, _in_file(locate(wind), scenario, encoding, notes := Notes()))
        return replace(blown, notices=tuple(dict.fromkeys(scenario.notices + notes.notices())))


def _is_typed(text: str) -> bool:
    """What is neither a wind nor a file is refused as the one that it looks like."""
    return is_typed_wind(text) or not (text == "-" or os.path.lexists(text) or _FILE_NAME.search(text))


def _in_file(path: Path, scenario: Scenario, encoding: str | None, notes: Notes) -> tuple[Wind, ...]:
    head = head_of(path)
    if head.startswith(_NETCDF):
        from sspp.formats.wind.era5 import read_era5

        return read_era5(path, scenario, notes)
    if head.startswith(b"GRIB"):
        raise InputError("it is GRIB; ask for the data as NetCDF")
    text = read_text(path, notes, encoding, may_be_pipe=True)
    if _WIND_KEY.search(text):
        return read_wind(_wind_key(text))
    from sspp.formats.wind.table import read_wind_table

    require_size(len(text), MAX_WIND_BYTES, "a table of winds")
    return read_wind_table(text)


def _wind_key(text: str) -> Any:
    """Of a scenario, or of a file that has that key alone."""
    document = decode_json(text, dict[str, Any]) if text.lstrip().startswith("{") else parse_toml(text)
    if not isinstance(document.get("wind"), list | dict | str):
        raise InputError("it has no wind at its top level")
    return document["wind"]
