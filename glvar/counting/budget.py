"""The time and the memory that a count may take."""

import time
from dataclasses import dataclass


class OverBudget(Exception):
    """The count stopped for lack of the resource that the message names."""


@dataclass(frozen=True)
class Budget:
    deadline: float  # on the monotonic clock
    memory: float  # in bytes

    def check(self, memory: float = 0, seconds: float = 0) -> None:
        """Stop unless so much more can be afforded."""
        if time.monotonic() + seconds > self.deadline:
            raise OverBudget("time")
        if memory > self.memory:
            raise OverBudget("memory")
