"""Our own scenario format, in TOML or JSON with the same keys."""

VERSION = 1
