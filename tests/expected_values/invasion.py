"""examples/invasion.toml: its growth indices, and its course without noise."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from .claim import Claim, slots
from .switching import Array

CULL, START, NOISE = 0.25, 16, 0.01
INITIAL = (3, 0.1)


def season(t: float) -> float:
    return np.sin(np.pi * t / 3)


def growth_rates(t: float, logs: Array) -> Array:
    """The rates of ln x and ln y without noise."""
    x, y = np.exp(logs)
    s = season(t)
    prey = 0.35 + 0.1 * s - (0.1 + 0.05 * s) * x - (0.2 + 0.2 * s) * y
    return np.array([prey, 0.2 + 0.1 * s - (0.1 + 0.1 * s) * y / x])


def jumps(k: int, cull: float, start: int = START) -> Array:
    """What the impulse at t = k adds to ln x and ln y."""
    return np.log(np.array([0.95, 1 - cull * (k >= start)]) + 0.05 * season(k))


def growth_indices(cull: float) -> Array:
    """A period's mean of a - sigma^2/2 and of the jumps. The mean of (1 + season)^2 is 3/2."""
    impulses = np.mean([jumps(k, cull, start=0) for k in range(6)], axis=0)
    return np.array([0.35, 0.2]) - 1.5 * NOISE**2 / 2 + impulses


def smallest_cull() -> float:
    """The cull at which the predator's index is 0, by Brent's method."""
    return brentq(lambda cull: growth_indices(cull)[1], 0, 0.5, xtol=1e-14)


@dataclass(frozen=True)
class Course:
    # The states just before the impulse at each whole time.
    before: dict[int, Array]
    after_last: Array
    lowest_prey: float


def course(cull: float, start: int) -> Course:
    """The course to t = 100, by DOP853 from impulse to impulse.

    The prey is lowest just after an impulse, or where its rate is 0.
    """

    def turning(t: float, logs: Array) -> float:
        return growth_rates(t, logs)[0]

    logs = np.log(INITIAL)
    before, lowest = {}, logs[0]
    for k in range(1, 101):
        piece = solve_ivp(
            growth_rates, (k - 1, k), logs, "DOP853", events=turning, rtol=1e-11, atol=1e-12
        )
        before[k] = np.exp(piece.y[:, -1])
        logs = piece.y[:, -1] + jumps(k, cull, start)
        lowest = min(lowest, logs[0], *(turn[0] for turn in piece.y_events[0]))
    return Course(before, np.exp(logs), np.exp(lowest))


def claims() -> Iterator[Claim]:
    page = "docs/papers/invasion.md"
    prey, culled = growth_indices(CULL)
    left_alone = growth_indices(0)[1]
    file = "tests/theory/papers_test.cpp"
    yield Claim(file, 'culled["growth_index"]["x"], #,...["y"], #,', prey, culled)
    yield Claim(file, 'left_alone["growth_index"]["y"], #,', left_alone)
    yield Claim(file, '1e9}})["growth_index"]["y"], #,', culled)
    text = '[0]["growth_index"]["y"], #,...[1]["growth_index"]["y"], #,'
    yield Claim("tests/theory/commands_test.cpp", text, left_alone, culled)
    text = 'WhereResidentsDoNotMatter)...["x"]["mean"], #,...["y"]["mean"], #,'
    yield Claim("tests/theory/against_simulation_test.cpp", text, prey, culled)
    yield Claim(page, "| 0.293 | # |...| 0.1944 | # |...| -0.0938 | # |", prey, left_alone, culled)
    file = "tests/theory/solve_test.cpp"
    yield Claim(file, 'SmallestCull)...["value"], #,', smallest_cull())
    yield Claim(file, 'HasSubstr("no crossing"))...HasSubstr("#")', left_alone)

    file = "tests/simulation/examples_test.cpp"
    free = course(0, START)
    for name, state in (("before", free.before[100]), ("after", free.after_last)):
        yield Claim(file, f'At({name}).value("x"), #,...At({name}).value("y"), #,', *state)
    courses = {start: course(CULL, start) for start in range(11, 21)}
    at_start = [each.before[start][0] for start, each in courses.items()]
    lowest = [each.lowest_prey for each in courses.values()]
    yield Claim(file, "kAtStart{" + slots(10), *at_start)
    yield Claim(file, "kLowest{" + slots(10), *lowest)
    yield Claim(page, "| prey at the first cull | " + slots(10, " | "), *at_start)
    yield Claim(page, "| lowest prey | " + slots(10, " | "), *lowest)
