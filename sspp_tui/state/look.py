"""What the terminal can show, and what the user likes to see."""

from typing import Literal, NamedTuple

Colours = Literal["true", "256", "16", "none"]


class Look(NamedTuple):
    colours: Colours = "256"
    light: bool = False
    colour_blind: bool = False
    ascii: bool = False
