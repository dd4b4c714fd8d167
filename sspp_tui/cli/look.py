"""The flags that say what the terminal can show, and a session as the command line asks for it."""

from typing import TYPE_CHECKING, Annotated, NamedTuple

from sspp.model import Settings
from sspp_tui.cli.declaring import GROUPS, option
from sspp_tui.cli.loading import Loading
from sspp_tui.cli.piped import DASH
from sspp_tui.state.look import Colours

if TYPE_CHECKING:
    from sspp_tui.state.session import Session

_PANEL = "Terminal (default: the config file, then the environment)"


class LookFlags(NamedTuple):
    """None leaves the choice to the config file."""

    colours: Colours | None
    light: bool | None
    colour_blind: bool | None
    ascii: bool | None


def look_flags(
    colours: Annotated[
        Colours | None,
        option("--colours", "--colors", metavar="N", panel=_PANEL, help="true, 256, 16 or none."),
    ] = None,
    light: Annotated[bool | None, option("--light/--dark", panel=_PANEL, help="The background.")] = None,
    colour_blind: Annotated[
        bool,
        option("--colour-blind", "--color-blind", panel=_PANEL, help="Blue and orange for green and red."),
    ] = False,
    ascii_only: Annotated[bool, option("--ascii", panel=_PANEL, help="For fonts without braille.")] = False,
) -> LookFlags:
    return LookFlags(colours, light, colour_blind or None, ascii_only or None)


GROUPS[LookFlags] = look_flags


def start_session(
    source: str, settings: Settings, loading: Loading | None, flags: LookFlags, *, quiet: bool
) -> "tuple[Session, list[str]]":
    """The session, and what is wrong with the config file. With no `loading` it is empty, until the file is read."""
    from sspp_tui.debugger.keys import ACTIONS as DEBUGGER_ACTIONS
    from sspp_tui.state.config import read_config
    from sspp_tui.state.session import Session
    from sspp_tui.state.source import NOTHING, Source

    scenario, at_s, replay = loading.open(source, quiet=quiet) if loading else (NOTHING, 0.0, None)
    look, keymap, problems = read_config(debugger_actions=DEBUGGER_ACTIONS)
    look = look._replace(**{name: value for name, value in flags._asdict().items() if value is not None})
    name = "stdin" if source == DASH else source
    return Session(scenario, settings, Source(name, replay), look, keymap, at_s), problems
