"""The numbers of one wording, each rounded to what is spoken."""

Nudges = tuple[int, ...]
"""For each number in the order spoken, how many steps it lies from the nearest. Those left out are 0."""


class Rounding:
    def __init__(self, nudges: Nudges = ()) -> None:
        self._nudges = nudges
        self.strides: list[tuple[int, ...]] = []
        """For each number so far, the nudges that are worth trying."""

    def __call__(self, value: float, step: float, strides: tuple[int, ...] = (1,)) -> float:
        rank = len(self.strides)
        self.strides.append(strides)
        return (round(value / step) + (self._nudges[rank] if rank < len(self._nudges) else 0)) * step
