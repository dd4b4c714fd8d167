"""What the user gives beside a file, for all that the file lacks."""

from typing import get_args

from msgspec import Struct

from sspp.formats.messages import brief
from sspp.formats.source import Name
from sspp.model import Flights, InputError, Sector, Wind
from sspp.model.errors import require_choice


class Request(Struct, frozen=True, kw_only=True):
    """The keywords of `load`."""

    sector: Name | Sector | None = None
    sector_name: str | None = None
    fixes: tuple[Name, ...] = ()
    no_fly: tuple[Name, ...] = ()
    active: tuple[str, ...] | None = None
    at: str | float | None = None
    encoding: str | None = None
    flights: Flights | None = None
    since: str | float | None = None
    until: str | float | None = None
    levels: str | tuple[float, float] | None = None
    wind: Name | Wind | tuple[Wind, ...] | None = None
    prefers_flown: bool = False
    """With no `flights`, take `flown` if the recording is long enough."""

    def __post_init__(self) -> None:
        if self.flights is not None:
            require_choice("flights", self.flights, get_args(Flights))
        try:
            b"\x80".decode(self.encoding or "ascii", errors="replace")
        except (LookupError, ValueError):
            raise InputError(f"{brief(self.encoding)!r} is not an encoding; try cp1252 or cp1250") from None

    @property
    def for_recordings(self) -> list[str]:
        """The names of what was given that only a recording has a use for."""
        return [name for name in ("flights", "since", "until", "levels") if getattr(self, name) is not None]
