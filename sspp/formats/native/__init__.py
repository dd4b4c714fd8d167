"""Our own scenario format, in TOML or JSON with the same keys."""

VERSION = 2
"""The latest. A scenario that needs nothing of it is written as version 1, which earlier releases open."""
