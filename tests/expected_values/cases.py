"""The models of tests/cases/ whose answers need no simulation."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from scipy.integrate import quad, solve_ivp
from scipy.linalg import expm

from ..ordinary_models.judges import master_equation
from ..ordinary_models.model import SAVES, Model
from .claim import Claim, Estimate

FILE = "tests/cli/ordinary_cases_test.cpp"


def measles() -> float:
    """I at t = 100 without noise, integrated in logarithms because the troughs are deep."""
    mu, b, a, g = 0.02, 1250, 45, 73

    def flow(_t: float, logs: list[float]) -> list[float]:
        s, e, i = np.exp(logs)
        return [mu / s - b * i - mu, b * s * i / e - a - mu, a * e / i - g - mu]

    start = np.log([0.06, 0.001, 0.001])
    return np.exp(solve_ivp(flow, (0, 100), start, "LSODA", rtol=1e-11, atol=1e-11).y[2, -1])


def power_incidence() -> float:
    """I at t = 1000, integrated with S^0.1, which passes 0 at a finite slope."""
    b = g = 0.001

    def flow(_t: float, state: list[float]) -> list[float]:
        root, i = state
        return [-0.1 * b * i**0.7, b * max(root, 0) ** 9 * i**0.7 - g * i]

    return solve_ivp(flow, (0, 1000), [99**0.1, 1], "DOP853", rtol=1e-11, atol=1e-11).y[1, -1]


def harvest_month() -> float:
    """x at t = 100 without noise. In each season 1/x obeys a linear equation."""
    inverse = 1 / 0.5
    for rate, length in 100 * [(1 - 10, 1 / 12), (1, 11 / 12)]:
        inverse = 1 / rate + (inverse - 1 / rate) * np.exp(-rate * length)
    return 1 / inverse


def emptied_group() -> float:
    """The mean of S at t = 50, from the master equation."""
    model = Model(t_end=50, parameters={}, populations={"S": 18, "I": 2})
    events = [
        master_equation.Event("2*S*I/(S + I)", {"S": -1, "I": 1}),
        master_equation.Event("0.5*I", {"I": -1}),
    ]
    moments = master_equation.solve(model, events, largest=20).moments
    return next(each.mean for each in moments if (each.series, each.save) == ("S", SAVES))


def lockdowns() -> float:
    """The mean number of lockdowns by t = 730, by renewal theory.

    ln I has to rise and fall by ln 2 in turn, which takes inverse Gaussian times. The mean is the
    sum over n of the probability that n rises and n - 1 falls are over, and Gil-Pelaez's formula
    gives each from the characteristic functions.
    """
    variance = 0.1**2
    # A cycle takes about 17 days, so later terms are 0.
    counts = np.arange(1, 81)

    def log_characteristic(speed: float, w: float) -> complex:
        return np.log(2) * (speed - np.sqrt(speed**2 - 2j * variance * w)) / variance

    def integrand(w: float) -> float:
        rise = log_characteristic(0.15 - variance / 2, w)
        fall = log_characteristic(0.05 + variance / 2, w)
        return np.exp(counts * rise + (counts - 1) * fall - 730j * w).imag.sum() / w

    edges = np.linspace(0, 30, 301)
    integral = sum(quad(integrand, *piece, limit=200)[0] for piece in pairwise(edges))
    return len(counts) / 2 - integral / np.pi


def sis_risk() -> float:
    """The chance that 17 infected among 50 have all recovered by t = 100."""
    count = np.arange(51)
    flows = np.diag((1.5 * count * (50 - count) / 50)[:-1], 1) + np.diag(count[1:], -1)
    return expm(100 * (flows - np.diag(flows.sum(axis=1))))[17, 0]


def claims() -> Iterator[Claim]:
    yield Claim("tests/simulation/mean_time_test.cpp", 'extinct("gone", #)', sis_risk())
    yield Claim(FILE, 'Measles)...value("I"), #, 0.01 * #)', *[measles()] * 2)
    yield Claim(FILE, 'PowerIncidence)...value("I"), #,', power_incidence())
    yield Claim(FILE, '"s=0"}).value("x"), #,', harvest_month())
    yield Claim(FILE, 'mean("S"), #)', emptied_group())
    # The test's value is a simulated one, so it is held to its standard error.
    yield Claim(FILE, 'mean("n"), {#, #}', Estimate(lockdowns(), 0))
