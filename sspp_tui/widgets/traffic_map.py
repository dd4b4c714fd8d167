"""The main screen's map. Its view follows the cursor and the selected aircraft, and closes in on a conflict."""

from collections.abc import Callable

from sspp_tui.drawing.chart import Chart
from sspp_tui.drawing.viewport import Viewport
from sspp_tui.state.cursor import Bounds, bounds_of
from sspp_tui.state.findings import involved
from sspp_tui.state.session import Session
from sspp_tui.widgets.map import MapView

_RINGS_ACROSS = 6
"""How many separation rings fit side by side in a close-up."""
_AFTER_A_CONFLICT_S, _WORTH_A_ZOOM = 180.0, 1.6


class TrafficMap(MapView):
    def __init__(self, paint: Callable[[Chart], None], session: Session) -> None:
        super().__init__(
            paint,
            session.display.look,
            bounds_of(session.scenario.sector),
            id="map",
            depends=lambda: (session.state, session.cursor),
        )
        self.session = session
        self._followed: object = None
        self._had_cursor = False
        self._framed: object = None
        self._before_close_up: list[Viewport | None] = []

    @property
    def focus_point(self) -> tuple[float, float] | None:
        session = self.session
        if session.cursor:
            return session.cursor.x, session.cursor.y
        return session.traffic.blip(session.selected, session.clock.t)[1:3] if session.selected else None

    def keep_up(self) -> None:
        """The view moves only when the focus has, so that the user can pan away from it."""
        session, point = self.session, self.focus_point
        if (bounds := bounds_of(session.scenario.sector)) != self.bounds:
            self.fit(bounds)
        if self._before_close_up and not (session.near_visit or (session.request and session.request.way)):
            self._moved = self._before_close_up.pop()
        if session.cursor and not self._had_cursor and session.cursor.cell_nmi < self.view.nmi_per_column / 2:
            # Else the cursor would not seem to move.
            self._moved = self.view._replace(
                x=session.cursor.x, y=session.cursor.y, nmi_per_column=session.cursor.cell_nmi / 2
            )
        self._had_cursor = session.cursor is not None
        if point and (point, session.visit) != self._followed and self.size.area:
            if session.visit and not session.cursor:
                self._close_up(*point)
            elif session.cursor or self._moved:
                self.follow(*point)
        self._frame_the_way_out()
        self._followed = point, session.visit
        session.display.is_fitted = self._moved is None

    def _frame_the_way_out(self) -> None:
        """The pair, up to where it meets. The view is the same for all its ways out, so they can be compared."""
        session = self.session
        trouble = session.trouble if session.request and session.request.way else None
        if trouble and trouble != self._framed and self.size.area:
            self._before_close_up = self._before_close_up or [self._moved]
            self._moved = self._before_close_up[0]
            times_s = session.clock.t, trouble.t, trouble.t + _AFTER_A_CONFLICT_S
            xs, ys = zip(
                *(session.traffic.blip(one, t)[1:3] for one in involved(trouble) for t in times_s), strict=True
            )
            margin = _RINGS_ACROSS * session.scenario.rules.separation_nmi
            bounds = Bounds(min(xs) - margin, min(ys) - margin, max(xs) + margin, max(ys) + margin)
            nearer = Viewport.fitting(bounds, *self.size)
            if self._moved or nearer.nmi_per_column < self.view.nmi_per_column / _WORTH_A_ZOOM:
                self._moved = nearer
        self._framed = trouble

    def _close_up(self, x: float, y: float) -> None:
        self._before_close_up = self._before_close_up or [self._moved]
        scale = 2 * self.session.scenario.rules.separation_nmi * _RINGS_ACROSS / self.size.width
        self._moved = self.view._replace(x=x, y=y, nmi_per_column=min(scale, self.view.nmi_per_column))
