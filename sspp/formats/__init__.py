"""Read and write the files that people have. Each reader is imported when a file needs it."""

from sspp.formats import bundled
from sspp.formats.opening import load, load_sector
from sspp.formats.saving import require_writable, save

__all__ = ["bundled", "load", "load_sector", "require_writable", "save"]
