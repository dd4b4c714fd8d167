"""What the panes' tables hold: conflicts, ways out, traffic, levels and settings."""

import re
from itertools import groupby

from sspp.model import Conflict, Option
from sspp_tui.drawing.canvas import Line, Span
from sspp_tui.drawing.listing import MOST_ROWS, Column, Listing
from sspp_tui.drawing.palette import Ink, Paper
from sspp_tui.state import account, options, roster, ways as way_actions
from sspp_tui.state.account import nmi
from sspp_tui.state.display import Sorting
from sspp_tui.state.findings import Finding, involved, party_to
from sspp_tui.state.outlook import Storey
from sspp_tui.state.session import Session, once_a_state
from sspp_tui.text import safe

TITLES = {"conflicts": "Conflicts", "ways": "Ways out", "traffic": "Traffic"}
_ROOMY = 37
"""From this width, there is room for whole words and for another column."""
_SHORT_WORDS = {"descend ": "down ", "climb ": "up ", "FL": "", "M0.": "M.", "direct": "to", " kt": ""}
_NEEDLESS = re.compile(r"^at .+? (?=left|right|direct)|\bto |,.*| and .*| up\b")


@once_a_state
def listed_findings(session: Session) -> list[Finding]:
    """The most urgent first, and those that are past last."""
    findings = session.findings
    return findings.ahead(session.now_s) + findings.past(session.now_s) if findings else []


def conflicts(session: Session, width: int) -> Listing:
    """One that the proposal would end is ticked."""
    findings, found, now_s = session.findings, listed_findings(session), session.now_s
    columns = [
        Column("in", 5 + (width > _ROOMY), True),
        Column("pair", 10 * (width > _ROOMY)),
        Column(""),
        Column("FL", 4, True),
        Column("nmi", 5, True),
    ]

    def row(index: int) -> Line:
        assert findings is not None
        finding = found[index]
        is_past, first = findings.is_past(finding, now_s), involved(finding)[0]
        left = session.proposal.after.of(first) if session.proposal else [finding]
        is_solved = all(party_to(one, first) != party_to(finding, first) for one in left)
        least = nmi(finding.separation_nmi) if isinstance(finding, Conflict) else "zone"
        when = "past" if is_past else _time_to_go(finding.t - now_s)
        cells = (
            when,
            first,
            party_to(finding, first),
            f"{findings.level_of(finding):03.0f}",
            "✓ ok" if is_solved else least,
        )
        return [Span(cell, Ink.DIM if is_past else Ink.GOOD if is_solved else Ink.BAD) for cell in cells]

    chosen = found.index(trouble) if (trouble := session.trouble) and session.is_chosen else None
    return Listing(columns, len(found), row, chosen, "✓ None." if findings else session.checking.error or "Checking…")


def _time_to_go(seconds: float) -> str:
    minutes, second = divmod(round(seconds), 60)
    if seconds <= 0:
        return "now"
    return f"{minutes}:{second:02}" if minutes < 60 else f"{minutes // 60}h{minutes % 60:02}"[:5]


def conflicts_note(session: Session) -> Line:
    ahead = len(session.findings.ahead(session.now_s)) if session.findings else 0
    return [Span(f"{ahead:,} to solve  ", Ink.DIM), Span(session.keymap.name("next-conflict"), Ink.KEY)] * bool(ahead)


def ways(session: Session, width: int) -> Listing:
    """Below them stand the kinds that there are none of."""
    found, chosen, dead_ends = session.ways, way_actions.previewed(session), account.dead_ends(session)
    columns = [Column("", 2, True), Column("", 8 + (width > _ROOMY)), Column("")]
    columns += [Column("delay", 7 if width > _ROOMY else 5, True), Column("nmi", 5, True)]
    rows: list[Line] = []
    for rank, way in enumerate(found):
        one, ink = way.aircraft, Ink.PROPOSAL if rank == chosen else Ink.TEXT
        added_s = one.delay_s - (session.findings.aircraft[one.callsign].delay_s if session.findings else 0)
        delay = (
            f"{added_s:+.0f}{' ' * (width > _ROOMY)}s" if abs(added_s) >= 0.5 else "0" + " " * (width > _ROOMY) + "s"
        )
        cells = one.callsign, _brief(session, way, width), delay, nmi(one.min_separation_nmi)
        rows.append([Span(str(rank + 1), Ink.KEY), *(Span(cell, ink) for cell in cells)])
    rows += [[Span(cell, Ink.DIM) for cell in ("×", callsign, kind, "none", "")] for callsign, kind, _ in dead_ends]
    return Listing.of(columns, rows, chosen, _why_no_ways(session))


def _brief(session: Session, way: Option, width: int) -> str:
    """Its first step. The proposal has the whole clearance."""
    from sspp.formats import headline

    words = _NEEDLESS.sub("", headline(session.scenario, way.aircraft, at_s=session.now_s))
    for long, short in _SHORT_WORDS.items() if width <= _ROOMY else ():
        words = words.replace(long, short)
    return words


def _why_no_ways(session: Session) -> str:
    key, findings, trouble = session.keymap.name, session.findings, session.trouble
    if session.solving.is_busy:
        return "Looking…"
    if session.solving.error:
        return session.clock.retold(session.solving.error)
    if findings is None or not findings.all:
        return "Nothing needs one." if findings else ""
    if not findings.ahead(session.now_s) or (trouble and findings.is_past(trouble, session.now_s)):
        return f"It is past. {key('start')} goes back to the start."
    if session.clock.is_playing:
        return f"{key('play')} pauses, to see them."
    return "There is none." if session.solving.answer is not None else f"{key('next-conflict')} chooses a conflict."


def ways_note(session: Session) -> Line:
    if way_actions.previewed(session) is not None:
        return [Span(session.keymap.name("accept"), Ink.KEY), Span(" takes it", Ink.DIM)]
    if session.ways:
        return [Span(session.keymap.name("way-1"), Ink.KEY), Span(" previews", Ink.DIM)]
    return [Span(session.keymap.name("details"), Ink.KEY), Span(" says why", Ink.DIM)] * bool(
        account.dead_ends(session)
    )


def traffic_columns(session: Session, width: int) -> dict[Sorting, Column]:
    enters = session.clock.briefly(session.traffic.horizon_s)
    columns: dict[Sorting, Column] = {
        "listed": Column("", 2),
        "callsign": Column("callsign"),
        "enters": Column("enters", len(enters) + 2, True),
        "level": Column("FL", 4, True),
        "speed": Column("kt", 4, True),
        "delay": Column("delay", 6, True),
        "sep": Column("nmi", 5, True),
    }
    if width < sum(column.width for column in columns.values()) + 10 or not session.traffic.last_start_s:
        del columns["speed" if session.display.sorting == "enters" else "enters"]
    sorting = session.display.sorting
    if sorting != "listed":
        title = columns[sorting].title[: (columns[sorting].width or 9) - 2]
        is_falling = (sorting in ("delay", "level", "speed")) != session.display.is_reversed
        columns[sorting] = columns[sorting]._replace(title=title + "↑↓"[is_falling])
    return columns


def traffic(session: Session, width: int) -> Listing:
    """With a proposal, the figures are as they would be."""
    callsigns, columns = roster.listed(session), traffic_columns(session, width)

    def row(index: int) -> Line:
        cells = _traffic_cells(session, callsigns[index])
        return [cells[name] for name in columns]

    is_followed = not session.has_left or session.display.pane == "traffic"
    chosen = callsigns.index(session.selected) if is_followed and session.selected in callsigns else None
    empty = "None matches." if session.display.filter else "There is none."
    return Listing(list(columns.values()), len(callsigns), row, chosen, empty)


def _traffic_cells(session: Session, callsign: str) -> dict[Sorting, Span]:
    findings, proposal, t = session.foreseen, session.proposal, session.clock.t
    aircraft, checked = session.traffic.aircraft[callsign], findings.aircraft.get(callsign) if findings else None
    trajectory = checked.trajectory if checked else session.traffic.trajectories[callsign]
    ink = Ink.TEXT if trajectory.start_s <= t <= trajectory.end_s else Ink.DIM
    ahead = findings.ahead(session.now_s, callsign) if findings else []
    mark = Span("▪" if aircraft.locked else "↷" if aircraft.cleared else "", Ink.DIM)
    if ahead:
        mark = Span("!", Ink.BAD)
    elif proposal and callsign in proposal.changed:
        mark = Span("◆", Ink.PROPOSAL)
    is_in_conflict = any(isinstance(one, Conflict) for one in ahead)
    return {
        "listed": mark,
        "callsign": Span(callsign, ink),
        "enters": Span(session.clock.briefly(trajectory.start_s), ink),
        "level": Span(f"{trajectory.level_at(t):03.0f}", ink),
        "speed": Span(f"{roster.speed_kt(trajectory, t):.0f}", ink),
        "delay": Span("" if not checked else f"{checked.delay_s:+.0f}s" if abs(checked.delay_s) >= 0.5 else "–", ink),
        "sep": Span(nmi(checked.min_separation_nmi) if checked else "", Ink.BAD if is_in_conflict else ink),
    }


def traffic_note(session: Session) -> Line:
    shown, total, key = len(roster.listed(session)), len(session.traffic.aircraft), session.keymap.name
    count = f"{total:,}" if (shown := min(shown, MOST_ROWS)) == total else f"{shown:,} of {total:,}"
    wanted = session.display.filter[:8]
    return [Span(f"{count}  ", Ink.DIM), Span(key("filter") + wanted, Ink.KEY), Span(" filter" * (not wanted), Ink.DIM)]


def storeys(session: Session, rows: int) -> list[Storey]:
    """As many as fit, around the aircraft's own."""
    if (outlook := session.looking.answer) is None or session.is_for_all:
        return []
    own = next(k for k, storey in enumerate(outlook.storeys) if storey.level == outlook.own_level)
    first = max(min(own - rows // 2, len(outlook.storeys) - rows), 0)
    return outlook.storeys[first : first + rows]


def levels(session: Session, rows: int) -> Listing:
    outlook, callsign = session.looking.answer, session.selected or ""
    lines: list[Line] = []
    for level, found in storeys(session, rows):
        is_own = outlook is not None and level == outlook.own_level
        verdict = Span("outside the sector", Ink.DIM) if found is None else Span("✓ free", Ink.TEXT, Paper.SAFE)
        if found:
            first = found[0]
            least = f" {nmi(first.separation_nmi)} nmi" if isinstance(first, Conflict) else ""
            more = f" +{len(found) - 1}" * (len(found) > 1)
            verdict = Span(f"× {party_to(first, callsign)}{least}{more}", Ink.TEXT, Paper.CONFLICT)
        lines.append([Span(f"{'▸' if is_own else ''}{level:03.0f} ", Ink.PROPOSAL if is_own else Ink.DIM), verdict])
    return Listing.of([Column("", 7, True), Column("")], lines, empty=_why_no_levels(session))


def levels_note(session: Session) -> Line:
    return [Span(safe(session.selected or "", 11), Ink.DIM)] if session.looking.answer else []


def _why_no_levels(session: Session) -> str:
    if session.selected is None:
        return f"{session.keymap.name('next-aircraft')} selects an aircraft."
    if session.clock.is_playing:
        return f"{session.keymap.name('play')} pauses, to see them."
    if session.is_for_all:
        return "They change with the proposal."
    has_left = session.now_s >= session.traffic.trajectories[session.selected].end_s
    return session.looking.error or "It has left." * has_left


def setting_rows() -> list[options.Option | str]:
    """Each group's title, then its settings."""
    rows: list[options.Option | str] = []
    for group, members in groupby(options.OPTIONS, key=lambda option: option.group):
        rows += [group, *members]
    return rows


def settings(session: Session, width: int) -> Listing:
    chosen, entries = options.OPTIONS[session.display.setting or 0], setting_rows()

    def row(entry: options.Option | str) -> Line:
        if isinstance(entry, str):
            return [Span(entry, Ink.STRONG), Span("")]
        value = f"{options.spelt(options.value_of(session, entry))} {entry.unit}".strip()
        if len(value) + 21 > width:
            value = value.replace("heading", "hdg").replace("speed", "spd").replace("level", "lvl")
        return [Span(f" {entry.name}"), Span(f"‹ {value} ›", Ink.KEY) if entry is chosen else Span(f"{value}  ")]

    return Listing.of([Column("", 16), Column("", 0, True)], list(map(row, entries)), entries.index(chosen))
