"""Repairing arrival order, and searching for the best order."""

import pytest
from msgspec.structs import replace

import sspp
from sspp import Settings
from sspp.planning import orders
from tests.builders import east, flight, scenario, west
from tests.planning.judged import planned, statuses, total_delay_s
from tests.random_scenarios import random_scenario


def rank(plan):
    return list(statuses(plan).values()).count("failed"), round(total_delay_s(plan), 6)


def wrong_way_behind_a_lock():
    lead, follower = sspp.load("wrong-way").aircraft
    ends = [(point.x, point.y) for point in lead.route]
    return scenario(flight("LEAD1", *ends, locked=True), follower, within=sspp.load("wrong-way").sector)


def test_repair_moves_a_failed_aircraft_ahead_and_says_for_whose_sake():
    scene = sspp.load("wrong-way")
    assert planned(scene, order="arrival").find("EAST2").status == "failed"
    repaired = planned(scene)
    assert list(statuses(repaired).items()) == [("EAST2", "kept"), ("LEAD1", "rerouted")]
    assert (repaired.find("EAST2").remedies, repaired.find("LEAD1").avoids) == (("planned ahead of LEAD1",), ("EAST2",))


def test_repair_tries_the_edge_search_if_no_order_helps():
    assert planned(wrong_way_behind_a_lock()).find("EAST2").remedies == ("searched by edge",)


def test_repair_tries_a_finer_grid_last():
    scene = scenario(east(locked=True), west(), max_delay_s=8)
    assert planned(scene, order="arrival").find("WEST").status == "failed"
    assert planned(scene).find("WEST").remedies == ("searched on a 2.5 nmi grid",)


def test_repair_changes_nothing_unless_someone_fails_and_best_is_never_worse():
    mended = cheaper = 0
    for seed in range(60):
        scene = random_scenario(seed)
        arrival, repair, best = (
            sspp.plan(scene, Settings(order=order, order_moves=20)) for order in ("arrival", "repair", "best")
        )
        # An aircraft that fails is avoided by all, so a conflict that arrival order would hand on stays where it was.
        given = {one.callsigns for one in sspp.check(scene).conflicts}
        assert {one.callsigns for one in repair.conflicts + best.conflicts} <= given, seed
        if rank(arrival)[0] == 0:
            assert repair.aircraft == arrival.aircraft, seed
            assert rank(best) <= rank(arrival), seed
        mended += rank(repair)[0] < rank(arrival)[0]
        cheaper += rank(best) < rank(repair)
    assert min(mended, cheaper) >= 5


def test_best_lets_one_give_way_in_place_of_many():
    scene = scenario(east(), *(west(f"W{k}", start_s=50 * k) for k in range(4)))
    best = planned(scene, order="best")
    assert [name for name, status in statuses(best).items() if status == "rerouted"] == ["EAST"]
    assert total_delay_s(best) < total_delay_s(planned(scene, order="arrival"))


def test_best_is_seeded_and_bounded():
    scene = sspp.load("circle")
    first, other, again = (sspp.plan(scene, Settings(order="best", order_moves=15, seed=seed)) for seed in (1, 2, 1))
    assert first.aircraft == again.aircraft != other.aircraft
    assert sspp.plan(scene, Settings(order="best", order_moves=0)).aircraft == sspp.plan(scene).aircraft


def test_progress_rises_and_may_cancel():
    scene, settings, shares = sspp.load("circle"), Settings(order="best", order_moves=15, refine=True), []
    whole = sspp.plan(scene, settings, progress=shares.append)
    assert 0 <= shares[0] < shares[-1] <= 1
    assert shares == sorted(shares)
    with pytest.raises(ZeroDivisionError):
        sspp.plan(scene, settings, progress=lambda share: share / 0)
    assert sspp.plan(scene, settings) == whole


def test_a_larger_fleet_has_a_larger_budget_for_repair(monkeypatch):
    monkeypatch.setattr(orders, "_MOST_REPAIR_MOVES", 2)
    monkeypatch.setattr(orders, "_AIRCRAFT_PER_BUDGET", 2)
    scene = sspp.load("wrong-way")
    fleet = [
        replace(one, callsign=f"{one.callsign}-{k}", start_s=one.start_s + 3600 * k)
        for k in range(10)
        for one in scene.aircraft
    ]
    plan = sspp.plan(replace(scene, aircraft=tuple(fleet)))
    assert [one.remedies for one in plan.aircraft[::2]] == [(f"planned ahead of LEAD1-{k}",) for k in range(10)]
