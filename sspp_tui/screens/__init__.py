"""The screens: they turn keys into calls on the session, and redraw."""
