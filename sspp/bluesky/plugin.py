"""Write the few lines through which BlueSky finds the resolver."""

import os
from pathlib import Path

from sspp.formats.messages import Place
from sspp.formats.saving import write_atomically
from sspp.model import InputError

_TEXT = '''"""Solution Space Path Planning as a conflict resolver: RESO SSPP."""

import sspp.bluesky


def init_plugin():
    sspp.bluesky.register(sspp.Settings(refine=True, order="best", order_moves=60), sector={sector!a})
    return {{"plugin_name": "SSPP", "plugin_type": "sim"}}
'''


def write_plugin(folder: Path, sector: str | None = None, *, force: bool = False) -> Path:
    """Into BlueSky's working folder, or its `plugins`. One that differs is kept unless `force` is given."""
    folder = Path(os.path.expanduser(folder))  # noqa: PTH111  Path's raises for a user who does not exist
    path = (folder if folder.name == "plugins" else folder / "plugins") / "sspp_resolver.py"
    text = _TEXT.format(sector=sector)
    with Place(path):
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            differs = path.is_file() and path.read_bytes() != text.encode()
        except OSError as error:
            raise InputError(f"cannot be saved: {(error.strerror or str(error)).lower()}") from None
        if differs and not force:
            raise InputError("it is there already, with other settings; --force replaces it")
    write_atomically(path, text)
    return path
