"""Whether two programs simulated the same thing."""

import math

import numpy as np
from numpy.typing import ArrayLike
from workloads import Workload

# For each statistic, its estimate and standard error.
Answer = dict[str, tuple[float, float]]


def mean_of(ends: ArrayLike) -> Answer:
    values = np.asarray(ends, float)
    return {"mean": (values.mean(), values.std() / math.sqrt(len(values)))}


def answer_of(workload: Workload, ends: ArrayLike) -> Answer:
    """Of the first population at the end. Its logarithm has light tails, so that is compared."""
    if workload.points > 1:
        return mean_of(ends)
    logs = np.log(np.asarray(ends, float))
    squares = (logs - logs.mean()) ** 2
    return {"log mean": mean_of(logs)["mean"], "log variance": mean_of(squares)["mean"]}


def require_agreement(who: str, found: Answer, expected: Answer) -> None:
    for name, (value, error) in found.items():
        if not abs(value - expected[name][0]) <= 5 * math.hypot(error, expected[name][1]):
            raise SystemExit(f"{who} gives the {name} {value}, and Shoal {expected[name][0]}")
