"""Plan until there is nothing left to gain, so that planning a plan again changes nothing."""

from collections.abc import Callable

from msgspec.structs import replace

from sspp import verify
from sspp.model import Plan, PlannedAircraft, Scenario, Settings
from sspp.planning.findings import Findings
from sspp.planning.fleet import plan_fleet, refine_all
from sspp.planning.planner import Planner
from sspp.planning.report import report
from sspp.space.fleet import KEPT

_MOST_ROUNDS = 12


def settle(scenario: Scenario, settings: Settings, at_s: float, progress: Callable[[float], object] | None) -> Plan:
    plan, *later = rounds(scenario, settings, at_s, progress)
    for then in later:
        earlier = {one.callsign: one for one in plan.aircraft}
        plan = replace(
            then, scenario=scenario, aircraft=tuple(_joined(earlier[one.callsign], one) for one in then.aircraft)
        )
    return plan


def rounds(
    scenario: Scenario, settings: Settings, at_s: float, progress: Callable[[float], object] | None = None
) -> list[Plan]:
    """Each is a plan of the one before. Most scenarios need one."""
    plan, is_settled = _round(Planner(scenario, settings, at_s, progress))
    plans = [plan]
    while not is_settled and len(plans) < _MOST_ROUNDS:
        plan, is_settled = _round(Planner(plan.apply(), settings, at_s, progress and (lambda _: progress(1.0))))
        plans += [plan] * any(one.status == "rerouted" for one in plan.aircraft)
    return plans


def _round(planner: Planner) -> tuple[Plan, bool]:
    """(the plan, whether planning it again is sure to change nothing)."""
    settings, proves = planner.settings, range(len(planner.order) if planner.settings.search == "exact" else 0)
    weighs, cost = settings.separation_weight > 0, planner.run()[1]
    if not weighs and not _met_trouble(planner):
        untouched = _untouched(planner) if planner.flights["status"].any() else planner
        if (before := Findings(untouched)).is_clear:
            untouched.flights["is_proved"] = True
            return report(untouched, before, proves=proves), True
    ahead_of = plan_fleet(planner, cost)
    if settings.refine:
        refine_all(planner)
    after = Findings(planner)
    changed = [i for i, flown in enumerate(after.trajectories) if flown is not planner.before[i]]
    if settings.order == "arrival":
        may_gain = weighs or (settings.refine and not after.is_clear)
        return report(planner, after, ahead_of, proves), not (changed and may_gain)

    if changed and (weighs or not after.is_clear):
        troubles = Findings(_untouched(planner)).troubles
        is_bettered = weighs and any(planner.scenario.aircraft[i].cleared is None for i in changed)
        if not (after.troubles < troubles or (is_bettered and after.troubles == troubles)):
            for i in changed:  # it would move aircraft and solve nothing
                planner.change(i, None)
            after, ahead_of, changed = Findings(planner), {}, []
    _blame(planner, after)
    return report(planner, after, ahead_of, proves), not changed or (after.is_clear and not weighs)


def _untouched(planner: Planner) -> Planner:
    return Planner(planner.scenario, planner.settings, planner.at_s)


def _met_trouble(planner: Planner) -> bool:
    """Whether the first aircraft that had to change truly had to. If so, the whole scenario need not be checked."""
    scenario, flights, statuses = planner.scenario, planner.flights, planner.flights["status"].tolist()
    first = next((i for i in planner.order.tolist() if statuses[i] != KEPT), None)
    if first is None:
        return False
    doubt_nmi = 2 * max(flights["error_nmi"].tolist()) + 1e-6
    return flights["trouble_nmi"].item(first) + doubt_nmi < scenario.rules.separation_nmi or bool(
        scenario.zones
        and verify.no_fly_entries(
            verify.tracks_of([planner.before[first]], scenario.sector.centre), scenario, planner.at_s
        )
    )


def _blame(planner: Planner, findings: Findings) -> None:
    """An aircraft has failed only if it enters a zone, or has a trouble for which the other is not to blame."""
    failed, entering = dict.fromkeys(planner.failed()), {i for _, i, _ in findings.entries + findings.cut_corners}
    rivals: dict[int, list[int]] = {i: [] for i in failed}
    for _, a, b, _ in findings.troubled:
        rivals.get(a, []).append(b)
        rivals.get(b, []).append(a)
    for i in reversed(list(failed)):
        if i not in entering and all(other in failed for other in rivals[i]):
            planner.flights[i]["status"], planner.flights[i]["is_proved"] = KEPT, not rivals[i]
            del failed[i]


def _joined(first: PlannedAircraft, then: PlannedAircraft) -> PlannedAircraft:
    """One aircraft's part in two rounds."""
    if first.status != "rerouted":
        return then
    return replace(
        then,
        status="rerouted" if then.status == "kept" else then.status,
        changes=tuple(dict.fromkeys(first.changes + then.changes)),
        avoids=tuple(dict.fromkeys(first.avoids + then.avoids)),
        remedies=tuple(dict.fromkeys(first.remedies + then.remedies)),
        proved=first.proved and then.proved,
    )
