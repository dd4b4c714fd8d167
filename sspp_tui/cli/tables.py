"""The one style of table that every subcommand prints."""

from rich import box
from rich.table import Column, Table
from rich.text import Text

from sspp_tui import text


def table(*headers: str) -> Table:
    """A header that starts with `>` is a column of numbers, set right. One that ends with `*` may wrap."""
    columns = [
        Column(
            header.strip(">*"),
            justify="right" if header.startswith(">") else "left",
            no_wrap=not header.endswith("*"),
            overflow="fold",
        )
        for header in headers
    ]
    return Table(
        *columns, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True, border_style="dim"
    )


def name(callsign: str) -> Text:
    return Text(text.safe(callsign, 24))
