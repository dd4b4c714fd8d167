"""`sspp plan --resume`: a plan that first takes back the detours whose cause is gone."""

from collections.abc import Container, Iterator

from msgspec.structs import replace

from sspp.geometry import current
from sspp.model import Layer, Plan, PlannedAircraft, Scenario, Trajectory


def as_changes_to(before: Scenario, resumed: Container[str], plan: Plan) -> Plan:
    """The plan, with each aircraft that went back counted among the rerouted: it has to be told."""
    flights = {one.callsign: one for one in before.aircraft}

    def told(one: PlannedAircraft) -> PlannedAircraft:
        if one.callsign not in resumed:
            return one
        changes = tuple(_changes(current(before.air, flights[one.callsign]), one.trajectory))
        return replace(
            one, status="rerouted", changes=changes, remedies=(*one.remedies, "its old detour was taken back")
        )

    return replace(plan, scenario=before, aircraft=tuple(map(told, plan.aircraft)))


def _changes(old: Trajectory, new: Trajectory) -> Iterator[Layer]:
    if turns := not {(point.x, point.y) for point in old.route} <= {(point.x, point.y) for point in new.route}:
        yield "heading"
    if old.levels != new.levels:
        yield "level"
    if not turns and abs(old.end_s - new.end_s) > 0.01:
        yield "speed"
