"""One result of the benchmark."""

from typing import NamedTuple


class Figure(NamedTuple):
    """`target` is the most that `value` should be, or the least if `at_least`."""

    name: str
    value: float
    unit: str
    target: float | None = None
    at_least: bool = False

    @property
    def is_met(self) -> bool:
        if self.target is None:
            return True
        return self.value >= self.target if self.at_least else self.value <= self.target
