"""Braille dots and arrows, and the ASCII that stands in for every character that is drawn."""

BRAILLE = 0x2800
DOT_BITS = ((0x01, 0x08), (0x02, 0x10), (0x04, 0x20), (0x40, 0x80))
"""By a dot's row and column within its character."""
_ARROWS = "↑↗→↘↓↙←↖"


def arrow(direction_deg: float) -> str:
    return _ARROWS[round(direction_deg / 45) % 8]


def _stroke(bits: int) -> str:
    """The ASCII character that is most like these dots."""
    dots = [(row, column) for row in range(4) for column in range(2) if bits & DOT_BITS[row][column]]
    if not dots:
        return " "
    (top, top_column), (bottom, bottom_column) = dots[0], dots[-1]
    if bottom - top >= 2:
        return "|" if top_column == bottom_column else "\\" if top_column < bottom_column else "/"
    if bottom == 0:
        return "'"
    return "." if len(dots) == 1 else "_" if top == 3 else "-"


_STAND_INS = {
    "^": "↑",
    "v": "↓▾",
    ">": "→»▸›▶",
    "<": "←◂‹",
    "/": "↗↙╱",
    "\\": "↘↖",
    "|": "│├┤▏▕▎▊┃",
    "-": "─–—╌▔▁▼",
    "=": "━",
    "+": "╭╮╰╯┌┐└┘┬┴┼✓▲",
    "x": "×",
    ".": "·",
    "*": "•★",
    "%": "◆",
    "A": "△",
    "o": "○∘",
    "O": "●◇",
    "@": "◎",
    " ": "°",
    "#": "█■▪□▂▃▄▅▆▇",
    "~": "↷…",
    "I": "↕",
}
TO_ASCII = {ord(char): plain for plain, chars in _STAND_INS.items() for char in chars}
TO_ASCII |= {BRAILLE + bits: _stroke(bits) for bits in range(256)}
