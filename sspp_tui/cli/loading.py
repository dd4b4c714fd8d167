"""Open a scenario as the flags ask."""

from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from sspp.model import InputError, Rules, Scenario
from sspp_tui import text
from sspp_tui.cli import output


class Loading(Struct, frozen=True, kw_only=True):
    """The rules to override, and what a foreign file lacks."""

    rules: dict[str, Any] = {}
    sector: str | None = None
    no_fly: tuple[str, ...] = ()
    at: str | None = None

    def __post_init__(self) -> None:
        Rules(**self.rules)  # a bad flag is one error, not one for each file

    def load(self, source: str, *, quiet: bool = False) -> tuple[Scenario, float]:
        """The scenario, and the time to plan from. Its notices go to standard error unless `quiet`."""
        from sspp.formats import load

        scenario = load(source, sector=self.sector, no_fly=self.no_fly, at=self.at)
        if self.rules:
            scenario = replace(scenario, rules=replace(scenario.rules, **self.rules))
        if not quiet:
            output.notices(source, scenario)
        return scenario, self._start_s(scenario)

    def _start_s(self, scenario: Scenario) -> float:
        if self.at is None or scenario.recorded_at_s is not None:
            return 0.0
        try:
            return text.parse_clock(self.at)
        except InputError as error:
            raise InputError(f"--at: {error}") from None
