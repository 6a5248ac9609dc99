"""Invasion rates without a closed form, in tests/theory/invasion_test.cpp."""

from collections.abc import Iterator

import numpy as np
from scipy.integrate import solve_ivp

from .claim import Claim

EXACT = {"method": "DOP853", "rtol": 1e-12, "atol": 1e-14}


def top_predator() -> float:
    """Its growth from one upward passage of the prey through 0.3 to a later one, on the cycle."""

    def rates(_t, state):
        x, y, _ = state
        eaten = 5 * x * y / (1 + 3 * x)
        return [x * (1 - x) - eaten, eaten - 0.4 * y, 0.1 * y / (1 + 2 * y) - 0.01]

    def passage(_t, state):
        return state[0] - 0.3

    passage.direction = 1
    path = solve_ivp(rates, (0, 800), [0.8, 0.2, 0], events=passage, **EXACT)
    times, states = path.t_events[0], path.y_events[0]
    return (states[-1, 2] - states[-5, 2]) / (times[-1] - times[-5])


def seasonal_stages() -> float:
    """The logarithm of the leading multiplier of one year, with its harvest of adults."""

    def rates(t, flow):
        matrix = np.array([[-1, 2 * (1 + np.sin(2 * np.pi * t))], [0.5, -0.8]])
        return (matrix @ flow.reshape(2, 2)).ravel()

    year = solve_ivp(rates, (0, 1), np.eye(2).ravel(), **EXACT).y[:, -1].reshape(2, 2)
    return np.log(np.linalg.eigvals(np.diag([1, 0.7]) @ year).real.max())


def claims() -> Iterator[Claim]:
    file = "tests/theory/invasion_test.cpp"
    yield Claim(file, "OfTheResidents)...(rate.mean, #,", top_predator())
    yield Claim(file, "FloquetExponent)...(rate, #)", seasonal_stages())
