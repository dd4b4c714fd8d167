import json

import pytest

SQUARE = {"name": "SQUARE", "boundary": [[0, 0], [100, 0], [100, 100], [0, 100]]}


def flight(callsign, start, end, **more):
    return {"callsign": callsign, "route": [start, end], "level": 350, "speed_kt": 450, **more}


EAST, WEST = flight("EAST1", [0, 50], [100, 50]), flight("WEST2", [100, 50], [0, 50])


@pytest.fixture
def scenario(tmp_path):
    """Write a planar scenario, and give its path."""

    def write(*aircraft, file="scenario.json", sector=SQUARE, **keys):
        path = tmp_path / file
        path.write_text(json.dumps({"version": 1, "sector": sector, "aircraft": aircraft, **keys}))
        return path

    return write


@pytest.fixture
def head_on(scenario):
    return scenario(EAST, WEST, file="head-on.json")


@pytest.fixture
def quiet(scenario):
    return scenario(EAST, file="quiet.json")


def row_of(table, first):
    """The words of the first line that starts with this word."""
    return next(line.split() for line in table.splitlines() if line.split()[:1] == [first])
