"""The only file that imports BlueSky: it reads the simulation, and runs our commands on its stack."""

import math
import traceback
from pathlib import Path
from typing import Any

import bluesky as bs
import numpy as np
from bluesky.stack import command, simstack
from bluesky.tools import areafilter
from bluesky.tools.aero import fpm, ft, kts, nm
from bluesky.traffic.asas import ConflictResolution
from msgspec.structs import replace

from sspp.bluesky.controller import Controller, Method
from sspp.bluesky.sky import Fix, Shape, Sky, Track
from sspp.formats.bluesky import SECTOR_PREFIX, ZONE_PREFIX
from sspp.formats.bluesky.envelopes import Envelope
from sspp.formats.outlines import centre_of
from sspp.formats.saving import save
from sspp.model import InputError, Wind
from sspp.model.limits import MAX_LEVEL
from sspp.planning import on_compile

_LEVEL_M = 100 * ft
_WIND_LEVELS = np.arange(0.0, 441, 10)
_MACH_BELOW_M_S = 2.0
_USAGE = "SSPP RESOLVE plans now. SSPP SAVE [file] saves this moment as a scenario. RESO SSPP keeps planning."


class _Run:
    """What lasts until BlueSky is reset."""

    def __init__(self, method: Method) -> None:
        self.controller = Controller(method)
        self.intent: object = None
        self.last_error = ""


_runs = [_Run(Method.of())]
on_compile(lambda: simstack.echo("SSPP: compiling the planner, which is done once; the simulation waits"))


def use(method: Method) -> None:
    _runs[0] = _Run(method)


class SSPP(ConflictResolution):  # type: ignore[misc]
    """Solution Space Path Planning. It changes routes, and leaves the steering to the autopilot."""

    def update(self, conf: object, ownship: object, intruder: object) -> None:
        run = _runs[0]
        try:
            if run.controller.is_due(bs.sim.simt, bs.traf.id, _intent() != run.intent):
                # On the stack it comes after the commands of waypoints just passed, which may delete an aircraft.
                bs.stack.stack("SSPP RESOLVE")
        except Exception as error:
            _report(run, error)

    def reset(self) -> None:
        super().reset()
        use(_runs[0].controller.method)


@command(name="SSPP", annotations="[txt,string]", brief="SSPP RESOLVE, or SSPP SAVE [file]", help=_USAGE)  # type: ignore[untyped-decorator]
def _sspp(action: str = "", file: str = "") -> tuple[bool, str]:
    if action == "RESOLVE":
        _resolve(_runs[0])
        return True, ""
    if action == "SAVE":
        return _save(_runs[0], file.strip("\"' "))
    return not action, _USAGE


def _resolve(run: _Run) -> None:
    try:
        decision = run.controller.resolve(read_sky())
        for callsign, commands in decision.commands.items():
            _command(bs.traf.id2idx(callsign), commands)
        for message in decision.messages:
            simstack.echo(f"SSPP: {message}")
        run.intent = _intent()
    except Exception as error:
        run.controller.wait(bs.sim.simt, bs.traf.id)
        _report(run, error)


def _report(run: _Run, error: Exception) -> None:
    """No error of ours may stop the simulation."""
    text = f"SSPP: cannot plan: {error if isinstance(error, InputError) else repr(error)}"
    if text != run.last_error:
        run.last_error = text
        simstack.echo(text, bs.BS_FUNERR)
        if not isinstance(error, InputError):
            traceback.print_exception(error)


def _command(index: int, commands: list[str]) -> None:
    route, active = bs.traf.ap.route[index], bs.traf.actwp
    modes = route.swflyby, route.swflyturn
    simstack.process([(line, None) for line in commands])
    route.swflyby, route.swflyturn = modes
    if any(line.startswith("DIRECT") for line in commands):
        # DIRECT and DELWPT leave these as they were, and the next turn would be begun for a leg that is gone.
        active.next_qdr[index], active.swlastwp[index] = route.getnextqdr(), route.iactwp == route.nwp - 1
        route.direct(index, route.wpname[route.iactwp])


def _save(run: _Run, file: str) -> tuple[bool, str]:
    path = Path(file or f"sspp-{bs.sim.simt:.0f}s").expanduser()
    path = Path(str(bs.resource(bs.settings.log_path)), path if path.suffix else f"{path}.toml")
    try:
        scenario = run.controller.scenario(read_sky())
        save(replace(scenario, name=path.stem), path)
    except InputError as error:
        return False, str(error)
    return True, f"SSPP: saved {len(scenario.aircraft)} aircraft; open them with: sspp open {path}"


def _intent() -> object:
    """It differs after any command that changes where an aircraft is going."""
    traffic = bs.traf
    held = np.where(traffic.swlnav, -1, traffic.ap.trk)
    arrays = traffic.selalt, traffic.selspd, traffic.selvs, held, traffic.swvnav, traffic.cd.rpz, traffic.cd.hpz
    routes = [(*route.wplat, *route.wpalt) for route in traffic.ap.route]
    shapes = [shape.area_id for shape in areafilter.basic_shapes.values()]
    return [array.tobytes() for array in (*arrays, _toggled("resooffac"))], routes, shapes, traffic.wind.nvec


def _toggled(name: str) -> Any:
    """Each resolver keeps its own RESOOFF and NORESO. Those given before one was chosen count too."""
    plain, chosen = ConflictResolution.implinstance(), ConflictResolution.selected().implinstance()
    return getattr(plain, name) if chosen is plain else np.logical_xor(getattr(plain, name), getattr(chosen, name))


def read_sky() -> Sky:
    traffic, stays, is_ignored = bs.traf, _toggled("resooffac"), _toggled("noresoac")
    return Sky(
        t=float(bs.sim.simt),
        tracks=tuple(_track(k, not stays[k], not is_ignored[k]) for k in range(traffic.ntraf)),
        wind=_wind(),
        separation_nmi=round(float(max(traffic.cd.rpz, default=traffic.cd.rpz_def)) / nm, 6),
        vertical_ft=round(float(max(traffic.cd.hpz, default=traffic.cd.hpz_def)) / ft, 6),
        shapes=tuple(
            Shape(name, shape.kind(), tuple(map(float, shape.coordinates)), _level(shape.bottom), _level(shape.top))
            for name, shape in areafilter.basic_shapes.items()
            if name.startswith((SECTOR_PREFIX, ZONE_PREFIX)) and shape.kind() != "LINE"
        ),
    )


def _level(metres: float) -> float:
    return min(max(round(float(metres) / _LEVEL_M, 4), 0.0), MAX_LEVEL)


def _speed(selected: float) -> float:
    return float(selected if 0.1 < selected < _MACH_BELOW_M_S else selected / kts * (selected > 0.1))


def _track(k: int, resolves: bool, is_avoided: bool) -> Track:
    traffic, route = bs.traf, bs.traf.ap.route[k]
    columns = route.wpname, route.wplat, route.wplon, route.wpalt, route.wpspd, route.wpstack, route.wpflyby
    fixes = (
        Fix(
            name, float(lat), float(lon), _level(alt) if alt >= 0 else None, _speed(speed) or None, tuple(lines), not by
        )
        for name, lat, lon, alt, speed, lines, by in zip(*columns, strict=True)
    )
    return Track(
        callsign=traffic.id[k],
        lat=float(traffic.lat[k]),
        lon=(float(traffic.lon[k]) + 180) % 360 - 180,
        level=_level(traffic.alt[k]),
        track_deg=float(traffic.trk[k]) % 360,
        speed=_speed(traffic.selspd[k]),
        route=tuple(fixes),
        active=max(int(route.iactwp), 0),
        lnav=bool(traffic.swlnav[k]),
        vnav=bool(traffic.swvnav[k]),
        vnav_speed=bool(traffic.swvnavspd[k]),
        selected_track_deg=float(traffic.ap.trk[k]) % 360,
        selected_level=_level(traffic.selalt[k]),
        selected_fpm=float(traffic.selvs[k]) / fpm,
        rate_fpm=float(traffic.vs[k]) / fpm,
        wind=Wind.of(float(traffic.windeast[k]) / kts, float(traffic.windnorth[k]) / kts),
        envelope=_envelope(k),
        bank_deg=min(max(math.degrees(traffic.ap.bankdef[k]), 5), 60),
        resolves=resolves,
        is_avoided=is_avoided,
    )


def _envelope(k: int) -> Envelope | None:
    """Only the default performance model has these limits, and only for aircraft with wings."""
    model = bs.traf.perf
    if not (hasattr(model, "vminer") and model.mmo[k] > 0):
        return None
    speeds = float(model.vminer[k]) / kts, float(model.vmaxer[k]) / kts, float(model.mmo[k])
    return Envelope(bs.traf.type[k], *speeds, _level(model.hmax[k]), float(model.vsmax[k]) / fpm)


def _wind() -> tuple[Wind, ...]:
    traffic = bs.traf
    if not (traffic.wind.winddim and traffic.ntraf):
        return ()
    lat, lon = centre_of(list(zip(traffic.lat.tolist(), traffic.lon.tolist(), strict=True)))
    everywhere = np.ones_like(_WIND_LEVELS)
    norths, easts = traffic.wind.getdata(lat * everywhere, lon * everywhere, _WIND_LEVELS * _LEVEL_M)
    parts = np.round(np.column_stack([easts, norths]) / kts, 6)
    if (parts == parts[0]).all():
        return (Wind.of(*parts[0].tolist()),)
    bends = [True, *(np.abs(np.diff(parts, 2, axis=0)).max(axis=1) > 1e-4), True]
    return tuple(
        Wind.of(east, north, level)
        for (east, north), level in zip(parts[bends].tolist(), _WIND_LEVELS[bends].tolist(), strict=True)
    )
