"""Scenario times as people read them."""


def clock(seconds: float) -> str:
    """`0:08:12`."""
    minutes, second = divmod(round(abs(seconds)), 60)
    return f"{'-' if round(seconds) < 0 else ''}{minutes // 60}:{minutes % 60:02}:{second:02}"
