"""What the check found, by time and by aircraft, and which of it is past."""

from collections import defaultdict

from sspp.model import Conflict, NoFlyEntry, Plan
from sspp_tui import text
from sspp_tui.state.encounter import encounter, times_inside_s

Finding = Conflict | NoFlyEntry


def involved(finding: Finding) -> tuple[str, ...]:
    return finding.callsigns if isinstance(finding, Conflict) else (finding.callsign,)


def party_to(finding: Finding, callsign: str) -> str:
    """The other aircraft, or the zone."""
    return finding.zone if isinstance(finding, NoFlyEntry) else min(finding.callsigns, key=lambda one: one == callsign)


def parties(finding: Finding) -> frozenset[str]:
    return frozenset((*involved(finding), party_to(finding, "")))


def counted(findings: list[Finding]) -> str:
    """`5 conflicts and 1 no-fly entry`."""
    conflicts = sum(isinstance(one, Conflict) for one in findings)
    entries = len(findings) - conflicts
    counts = [text.count(conflicts, "conflict")] * bool(conflicts or not entries)
    return " and ".join(counts + [text.count(entries, "no-fly entry", "no-fly entries")] * bool(entries))


class Findings:
    """Of a check of the whole scenario, from its start."""

    def __init__(self, check: Plan) -> None:
        self.check = check
        self.aircraft = {one.callsign: one for one in check.aircraft}
        self.all: list[Finding] = sorted([*check.conflicts, *check.no_fly_entries], key=lambda finding: finding.t)
        self._by_callsign: dict[str, list[Finding]] = defaultdict(list)
        for finding in self.all:
            for callsign in involved(finding):
                self._by_callsign[callsign].append(finding)
        self._spans_s: dict[Finding, tuple[float, float]] = {}

    def of(self, callsign: str | None) -> list[Finding]:
        return self._by_callsign.get(callsign or "", [])

    def ahead(self, now_s: float, callsign: str | None = None) -> list[Finding]:
        """Those still to come, or going on."""
        return [one for one in (self.of(callsign) if callsign else self.all) if not self.is_past(one, now_s)]

    def past(self, now_s: float, callsign: str | None = None) -> list[Finding]:
        return [one for one in (self.of(callsign) if callsign else self.all) if self.is_past(one, now_s)]

    def is_past(self, finding: Finding, now_s: float) -> bool:
        """The check gives one moment. A pair may still be too close after it, or meet again."""
        if finding.t >= now_s:
            return False
        has_left = any(self.aircraft[callsign].route[-1].t <= now_s for callsign in involved(finding))
        return has_left or self.span_s(finding)[1] < now_s

    def span_s(self, finding: Finding) -> tuple[float, float]:
        """The first and last second of the loss of separation, or of the time in the zone."""
        if finding not in self._spans_s:
            times_s = [finding.t, *self._times_s(finding)]
            self._spans_s[finding] = min(times_s), max(times_s)
        return self._spans_s[finding]

    def level_of(self, finding: Finding) -> float:
        return self.aircraft[involved(finding)[0]].trajectory.level_at(finding.t)

    def _times_s(self, finding: Finding) -> list[float]:
        scenario, rules = self.check.scenario, self.check.rules
        own, *others = (self.aircraft[callsign].trajectory for callsign in involved(finding))
        if isinstance(finding, NoFlyEntry):
            zones = (zone for zone in scenario.zones if zone.name == finding.zone)
            return [t for zone in zones for t in times_inside_s(own, zone, scenario.sector.centre).tolist()]
        met = encounter(own, others[0], rules.vertical_ft)
        return list(met.times_s[met.is_near & (met.distances_nmi < rules.separation_nmi)].tolist()) if met else []
