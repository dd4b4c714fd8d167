"""Damage the sample files at random, and hold whatever still opens to the promises of every format."""

import contextlib
import random
import re

from sspp import InputError, load, save
from tests.formats.support import SECTOR

ASKED = {
    "flights.csv": [{"sector": "delta"}, {"sector": "crossing"}],
    "sectors.geojson": [{"sector_name": "*"}, {"sector": "delta"}, {"sector_name": "EBLG"}],
}
_TOKEN = re.compile(rb'"[^"\n]*"|[\w.+:-]+|\S')
_ODD = (
    *(b"0", b"-1", b"-0.0", b"1e-320", b"1e308", b"1e999", b"nan", b"inf", b"9" * 400, b"9" * 5000, b"90", b"-90"),
    *(
        b"180",
        b"-180",
        b"360",
        b"0.001",
        b"1000",
        b"99999",
        b"null",
        b"true",
        b"[]",
        b"{}",
        b"[[]]",
        b'""',
        b'" "',
        b"",
    ),
    *(b'"\\u0000"', b'"\\ud800"', b"\x00", b"\xff", b"\n", b",", b";", b'"', b"\\", b"#", b"%0", b"*", b"FL", b"M"),
    *("²".encode(), "٣".encode(), "İ".encode(), b"99:99:99", b"0001-01-01", b"9999-12-31T23:59:59", b"1/2/2024"),
)
_COMMANDS = b"""ALT VS HDG SPD DEL MOVE LNAV VNAV DEST DIRECT AT AFTER DELWPT DELRTE ADDWPT CRE CRECONFS MCRE CALL DELAY
    SCHEDULE POLY POLYALT BOX CIRCLE AREA DEFWPT""".split()
_ARGUMENTS = (
    b"EAST1 WEST2 CLIMB3 MIDDL EAST1001 ON OFF DO DEL ADDWPT ALT FL100 FL400 50.5 5.2 4.5 0 20 300 M.7 , *".split()
)


def damaged(data, rng):
    for _ in range(rng.choice((1, 1, 1, 2, 3, 8))):
        spans = [token.span() for token in _TOKEN.finditer(data)] or [(0, 0)]
        (start, end), other = rng.choice(spans), data[slice(*rng.choice(spans))]
        lines = data.split(b"\n")
        line = rng.randrange(len(lines))
        choice = rng.random()
        if b">" in data and choice < 0.5:
            words = [rng.choice(_COMMANDS), *rng.choices(_ARGUMENTS[:3]), *rng.choices(_ARGUMENTS, k=rng.randrange(8))]
            data += b"\n0:%d:00>%s" % (rng.choice((0, 0, 1, 5, 40)), b" ".join(words))
        elif choice < 0.8:
            data = data[:start] + (other if rng.random() < 0.4 else rng.choice(_ODD)) + data[end:]
        elif choice < 0.85:
            data = data[:start]
        else:
            lines[line : line + 1] = rng.choice(([], [lines[line]] * 2, [rng.choice(lines)]))
            data = b"\n".join(lines)
    return data


def try_one(sample, seed, folder):
    """Whether it opened. Any failure but an InputError is a fault, and so is a save that does not reopen equal."""
    rng = random.Random(f"{sample.name} {seed}")
    path = folder / sample.name
    path.write_bytes(damaged(sample.read_bytes(), rng))
    try:
        scenario = load(path, **rng.choice(ASKED.get(sample.name, [{}, {}, {"sector": SECTOR}])))
    except InputError as error:
        assert str(error).startswith(f"{path}: ")
        assert len(str(error)) < 1000
        return False
    save(scenario, saved := folder / rng.choice(("saved.toml", "saved.json")))
    assert load(saved) == scenario
    save(scenario, exported := folder / rng.choice(("export.geojson", "export.csv", "export.scn")))
    with contextlib.suppress(InputError):
        load(exported)
    return True
