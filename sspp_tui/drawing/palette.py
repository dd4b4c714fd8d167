"""Colours by their meaning. A character has an ink and a paper, and the look decides what they become."""

from enum import IntEnum, auto
from functools import cache

from rich.style import Style

from sspp_tui.state.look import Look
from sspp_tui.state.voice import Tone


class Ink(IntEnum):
    TEXT = auto()
    STRONG = auto()
    DIM = auto()
    FAINT = auto()
    KEY = auto()
    GOOD = auto()
    WARNING = auto()
    BAD = auto()
    SECTOR = auto()
    ZONE = auto()
    ROUTE = auto()
    OWN_ROUTE = auto()
    PROPOSAL = auto()
    PREVIEW = auto()
    CULPRIT = auto()
    TREE = auto()
    MARK = auto()
    """The paper's own ink, for its mark."""


class Paper(IntEnum):
    NONE = auto()
    BAR = auto()
    ROW = auto()
    SECTOR = auto()
    ZONE = auto()
    SHADOW = auto()
    CONFLICT = auto()
    SAFE = auto()
    EXIT = auto()
    LEVEL = auto()
    SPEED = auto()
    DISPUTED = auto()
    SHADE_1 = auto()
    SHADE_2 = auto()
    SHADE_3 = auto()
    SHADE_4 = auto()
    # These impose their own ink.
    ALARM = auto()
    CALM = auto()
    CAUTION = auto()
    CHOSEN = auto()
    BLAMED = auto()
    CURSOR = auto()


TONES: dict[Tone, Ink] = {"plain": Ink.TEXT, "good": Ink.GOOD, "warning": Ink.WARNING, "error": Ink.BAD}
SHADES = (Paper.SHADE_1, Paper.SHADE_2, Paper.SHADE_3, Paper.SHADE_4)
"""From the worst safe cell to the best."""

MARKS = {
    Paper.ZONE: "╱",
    Paper.SHADOW: "-",
    Paper.CONFLICT: "×",
    Paper.SAFE: "∘",
    Paper.EXIT: "+",
    Paper.LEVEL: "↕",
    Paper.SPEED: "»",
    Paper.DISPUTED: "!",
    **dict(zip(SHADES, "~∘+#", strict=True)),
}
"""So that colour is never the only sign."""

_Row = tuple[str, str, str, str, str]
"""Styles for: true colour, 256 colours, a light background, 16 colours, no colour.

What moves with the cursor has a numbered colour even in the first, since that is half the bytes."""

_INKS: dict[Ink, _Row] = {
    Ink.TEXT: ("#ccd3dc", "252", "236", "PLAIN", ""),
    Ink.STRONG: ("bold #ffffff", "bold 231", "bold 16", "bold PLAIN", "bold"),
    Ink.DIM: ("#8c97a5", "246", "242", "PLAIN", ""),
    Ink.FAINT: ("#56626f", "240", "248", "bright_black", "dim"),
    Ink.KEY: ("#ffb454", "215", "bold 130", "bold bright_cyan", "bold"),
    Ink.GOOD: ("#6fdc8c", "114", "28", "bright_green", ""),
    Ink.WARNING: ("#ffb454", "215", "130", "yellow", "bold"),
    Ink.BAD: ("bold #ff8484", "bold 210", "bold 160", "bold bright_red", "bold"),
    Ink.SECTOR: ("#7fb2c4", "109", "24", "cyan", ""),
    Ink.ZONE: ("#6d9cff", "69", "26", "bright_blue", ""),
    Ink.ROUTE: ("242", "242", "246", "bright_black", "dim"),
    Ink.OWN_ROUTE: ("#eef2f6", "255", "16", "PLAIN", ""),
    Ink.PROPOSAL: ("bold #ffe14d", "bold 226", "bold 90", "bold bright_yellow", "bold"),
    Ink.PREVIEW: ("87", "87", "20", "bright_cyan", "bold"),
    Ink.CULPRIT: ("213", "213", "162", "bold bright_magenta", "bold"),
    Ink.TREE: ("#e3dc9c", "187", "94", "yellow", ""),
}
_PAPERS: dict[Paper, _Row] = {
    Paper.NONE: ("#ccd3dc on #0b0e13", "252 on 16", "236 on 231", "PLAIN on GROUND", ""),
    Paper.BAR: ("#ccd3dc on #222933", "252 on 236", "236 on 253", "PLAIN on GROUND", ""),
    Paper.ROW: ("#ffffff on #333d4b", "231 on 238", "16 on 252", "black on white", "reverse"),
    Paper.SECTOR: ("#323b47 on #141922", "237 on 233", "251 on 255", "bright_black on GROUND", "dim"),
    Paper.ZONE: ("#2f55b8 on #14245c", "26 on 17", "111 on 153", "white on blue", ""),
    Paper.SHADOW: ("#4a5362 on #252b36", "240 on 235", "247 on 253", "bright_black on GROUND", "dim"),
    Paper.CONFLICT: ("#963a3f on #4e171c", "124 on 52", "174 on 224", "red on GROUND", "dim"),
    Paper.SAFE: ("#3f9159 on #12422a", "34 on 22", "71 on 194", "bright_green on GROUND", ""),
    Paper.EXIT: ("#58c27b on #1c7340", "77 on 28", "28 on 120", "black on green", "bold"),
    Paper.LEVEL: ("#49a5b3 on #12454f", "37 on 23", "31 on 159", "cyan on GROUND", ""),
    Paper.SPEED: ("#a077cf on #3d2860", "134 on 54", "134 on 189", "magenta on GROUND", ""),
    Paper.DISPUTED: ("#e2b8ff on #5b3391", "183 on 55", "91 on 183", "bright_magenta on GROUND", "bold"),
    Paper.SHADE_1: ("#8f8c45 on #3b3a17", "142 on 58", "143 on 230", "yellow on GROUND", "dim"),
    Paper.SHADE_2: ("#5c9c55 on #27501f", "34 on 22", "71 on 194", "green on GROUND", ""),
    Paper.SHADE_3: ("#58b873 on #1d6c38", "77 on 28", "28 on 157", "bold bright_green on GROUND", ""),
    Paper.SHADE_4: ("#8ae8b4 on #17915a", "121 on 35", "22 on 84", "black on green", "bold"),
    Paper.ALARM: ("bold #ffffff on #c62f38", "bold 231 on 160", "bold 231 on 160", "bold bright_white on red", ""),
    Paper.CALM: ("bold #ffffff on #1c7340", "bold 231 on 28", "bold 231 on 28", "black on green", ""),
    Paper.CAUTION: ("#000000 on #ffb454", "16 on 215", "16 on 221", "black on yellow", ""),
    Paper.CHOSEN: ("bold #000000 on #ffe14d", "bold 16 on 226", "bold 231 on 90", "black on bright_yellow", ""),
    Paper.BLAMED: ("bold 16 on 213", "bold 16 on 213", "bold 231 on 162", "black on bright_magenta", ""),
    Paper.CURSOR: ("bold 16 on 87", "bold 16 on 87", "bold 231 on 20", "black on bright_cyan", ""),
}

# Blue against orange, with the zones in grey.
_COLOUR_BLIND_INKS: dict[Ink, _Row] = {
    Ink.GOOD: ("#7cc4ff", "117", "25", "bright_blue", ""),
    Ink.BAD: ("bold #ff9d45", "bold 208", "bold 130", "bold yellow", "bold"),
    Ink.ZONE: ("#c4c4cc", "250", "240", "PLAIN", ""),
}
_COLOUR_BLIND_PAPERS: dict[Paper, _Row] = {
    Paper.ZONE: ("#8b8b96 on #43434c", "246 on 239", "242 on 250", "PLAIN on GROUND", ""),
    Paper.CONFLICT: ("#b8701f on #5e3408", "172 on 94", "172 on 223", "yellow on GROUND", "dim"),
    Paper.SAFE: ("#4585c7 on #12335c", "33 on 18", "68 on 195", "bright_blue on GROUND", ""),
    Paper.EXIT: ("#6fb4f5 on #1a5ca3", "75 on 26", "26 on 117", "bright_white on blue", "bold"),
    Paper.SHADE_1: ("#3c6a9e on #101f3a", "26 on 17", "110 on 195", "blue on GROUND", "dim"),
    Paper.SHADE_2: ("#4585c7 on #133866", "33 on 19", "68 on 153", "bright_blue on GROUND", ""),
    Paper.SHADE_3: ("#6fb4f5 on #1a5599", "75 on 26", "26 on 117", "bold bright_cyan on GROUND", ""),
    Paper.SHADE_4: ("#a8d6ff on #2677cc", "153 on 33", "19 on 75", "bright_white on blue", "bold"),
    Paper.ALARM: ("bold #000000 on #ff9d45", "bold 16 on 208", "bold 16 on 208", "black on yellow", ""),
    Paper.CALM: ("bold #ffffff on #1a5ca3", "bold 231 on 26", "bold 231 on 26", "bright_white on blue", ""),
}
_ON_BLACK = {"PLAIN": "white", "GROUND": "black"}
_ON_WHITE = {"PLAIN": "black", "GROUND": "bright_white", "bright_green": "green"}
_ON_WHITE_INKS = {"bright_yellow": "magenta", "bright_cyan": "blue", "bright_magenta": "red", "cyan": "blue"}
"""Of the 16 colours, those that cannot be read on white, and what stands in for them."""


@cache
def style(look: Look, ink: Ink, paper: Paper) -> Style:
    """With any colour at all it paints its own background, so it can be read whatever the terminal's is."""
    column = {"true": 0, "256": 1, "16": 3, "none": 4}[look.colours]
    column = 2 if look.light and column < 2 else column
    inks = _INKS | _COLOUR_BLIND_INKS if look.colour_blind else _INKS
    ground = (_PAPERS | _COLOUR_BLIND_PAPERS if look.colour_blind else _PAPERS)[paper][column]
    names = _ON_WHITE if look.light else _ON_BLACK
    if paper >= Paper.ALARM and look.colours == "none":
        return Style(bold=True, reverse=True)
    # Of 16 colours, few can be read on another.
    imposes_ink = paper >= Paper.ALARM or ground == "reverse" or (look.colours == "16" and "GROUND" not in ground)
    if ink is Ink.MARK or imposes_ink:
        return _parse(ground, names)
    written = _parse(inks[ink][column], names | _ON_WHITE_INKS if look.light else names)
    return Style(bgcolor=_parse(ground, names).bgcolor) + written


def _parse(words: str, names: dict[str, str]) -> Style:
    return Style.parse(
        " ".join(f"color({word})" if word.isdigit() else names.get(word, word) for word in words.split())
    )
