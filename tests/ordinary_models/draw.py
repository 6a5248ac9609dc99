"""The random numbers from which a model is made."""

import math
import random
from typing import TypeVar

T = TypeVar("T")

SHORTEST_RUN, LONGEST_RUN = 10, 1e5
SLOWEST_RATE, FASTEST_RATE = 1e-3, 1e2


class Draw:
    """Numbers of three digits, as a modeller would type them.

    All come from `random()`, the only method whose sequence Python keeps across versions.
    """

    def __init__(self, seed: int, index: int) -> None:
        self._random = random.Random(f"{seed}:{index}").random

    def uniform(self, low: float, high: float) -> float:
        return _three_digits(low + (high - low) * self._random())

    def log_uniform(self, low: float, high: float) -> float:
        return _three_digits(low * math.pow(high / low, self._random()))

    def count(self, low: int, high: int) -> int:
        return round(self.log_uniform(low, high))

    def choice(self, *options: T) -> T:
        return options[int(len(options) * self._random())]

    def rate_and_horizon(self, fewest: float, most: float) -> tuple[float, float]:
        """A rate, and a run that lasts between `fewest` and `most` times its inverse."""
        span = self.log_uniform(fewest, most)
        horizon = self.log_uniform(
            max(SHORTEST_RUN, span / FASTEST_RATE), min(LONGEST_RUN, span / SLOWEST_RATE)
        )
        return _three_digits(span / horizon), horizon

    def year_and_horizon(self, fewest: int, most: int) -> tuple[float, float]:
        """A year in years, months, weeks or days, and a run of `fewest` to `most` years."""
        years = self.count(fewest, most)
        units = (year for year in (1, 12, 52, 365) if SHORTEST_RUN <= year * years <= LONGEST_RUN)
        year = self.choice(*units)
        return year, year * years


def _three_digits(value: float) -> float:
    return float(f"{value:.3g}")
