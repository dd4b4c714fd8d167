"""The largest files that are read. The limits of a scenario itself are in `sspp.model.limits`."""

from sspp.model import InputError

MB = 1_000_000
MAX_FILE_BYTES = 256 * MB
"""After unpacking."""
MAX_RECORDING_BYTES = 1_000 * MB
"""For a text that begins with the columns of recorded traffic, and for one row group of Parquet."""
MAX_SCRIPT_BYTES = 64 * MB
"""For TOML, OpenAir, KML, shapefiles and BlueSky, whose parsers are slower. A scenario counts with all it calls."""
MAX_NESTING = 32
"""Of files that name other files, and of the parts of a dotted TOML key."""
MAX_FILE_VERTICES = 2_000_000
"""In one file of areas, of which a scenario keeps those near its sector."""
MAX_REPORTS = 5_000_000
"""That are kept of one recording."""
MAX_PARQUET_ROWS = 1_000_000_000
MAX_JOINED_FILES = 100_000
MAX_FIXES = 500_000
MAX_WORKBOOK_CELLS = 10_000_000
"""On all sheets, up to the last row and column that hold anything."""
MAX_WIND_LEVELS = 1_000
MAX_WIND_BYTES = 1 * MB
"""For a table of winds."""
MAX_WIND_VALUES = 20_000_000
"""That are read at once from a weather file: those around the sector, at one time."""
MAX_COMMANDS = 500_000
MAX_CALLS = 20_000


def require_at_most(count: int, limit: int, what: str, advice: str = "") -> None:
    if count > limit:
        raise InputError(f"{count:,} {what} is past the limit of {limit:,}{advice and f'; {advice}'}")


def require_size(size_bytes: int, limit_bytes: int, what: str = "the file") -> None:
    if size_bytes > limit_bytes:
        raise InputError(f"{what} is larger than the limit of {limit_bytes // MB} MB")
