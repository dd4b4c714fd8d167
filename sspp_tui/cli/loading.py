"""Open a scenario as the flags ask."""

from typing import TYPE_CHECKING, Any

from msgspec import Struct
from msgspec.structs import replace

from sspp.model import Flights, InputError, Rules, Scenario
from sspp_tui import text
from sspp_tui.cli import output

if TYPE_CHECKING:
    from sspp.formats.recordings.replay import Replay


class Loading(Struct, frozen=True, kw_only=True):
    """The rules to override, and what a foreign file lacks."""

    rules: dict[str, Any] = {}
    sector: str | None = None
    sector_name: str | None = None
    fixes: tuple[str, ...] = ()
    no_fly: tuple[str, ...] = ()
    active: tuple[str, ...] | None = None
    at: str | None = None
    encoding: str | None = None
    flights: Flights | None = None
    since: str | None = None
    until: str | None = None
    levels: str | None = None
    wind: str | None = None

    def __post_init__(self) -> None:
        Rules(**self.rules)  # a bad flag is one error, not one for each file

    def load(self, source: str, *, quiet: bool = False) -> tuple[Scenario, float]:
        """The scenario, and the time to plan from. Its notices go to standard error unless `quiet`."""
        return self.open(source, quiet=quiet)[:2]

    def open(self, source: str, *, quiet: bool = False) -> "tuple[Scenario, float, Replay | None]":
        """As `load`, with a recording's other moments."""
        from sspp.formats import Request, open_scenario

        request = Request(**{name: getattr(self, name) for name in Request.__struct_fields__})
        scenario, replay = open_scenario(source, request)
        if self.rules:
            scenario = replace(scenario, rules=replace(scenario.rules, **self.rules))
        if not quiet:
            output.notices(source, scenario)
        try:
            return scenario, 0.0 if self.at is None or replay else text.parse_clock(self.at), replay
        except InputError as error:
            raise InputError(f"--at: {error}") from None
