"""`sspp compile`: fill the cache now, as for an image or before a timed run."""

import json
import time

from sspp.model import InputError, Settings
from sspp_tui import text
from sspp_tui.cli import output
from sspp_tui.cli.flags import JsonFlag


def run(settings: Settings, as_json: JsonFlag = False) -> int:
    """Compile now what these settings need, so that no later command waits."""
    from sspp import planning

    output.announce_compiling()
    start_s, folder = time.monotonic(), str(planning.cache_folder())
    if not planning.fault():
        planning.compile(settings)
    if not planning.is_compiled():
        cause = planning.fault() or f"{folder} cannot be written; set SSPP_CACHE_DIR to a folder that can"
        raise InputError(f"no compiled code was kept: {cause}")
    took_s = time.monotonic() - start_s
    if as_json:
        output.json_line(json.dumps({"folder": folder, "took_s": took_s}))
    else:
        output.line(f"ready in {took_s:.1f} s; the compiled code is in {text.safe(folder)}")
    return output.CLEAR
