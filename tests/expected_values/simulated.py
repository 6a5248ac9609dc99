"""Figures that only a simulation gives, by schemes and random numbers that are not Shoal's.

A literal here carries a standard error, and agrees if it is within four of the combined errors.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from numpy.random import Generator

from . import harrison, invasion
from .claim import Claim, Estimate
from .switching import Array

EXAMPLES = "tests/simulation/examples_test.cpp"
SEED = 1
# Batches this small stay in the processor's cache.
BATCH = 4000
STEPS_PER_UNIT = 10

# The value of each figure on each path.
Samples = dict[str, Array]


def estimates(simulate: Callable[[Generator], Samples], paths: int) -> dict[str, Estimate]:
    random = np.random.default_rng(SEED)
    batches = [simulate(random) for _ in range(paths // BATCH)]
    samples = {name: np.concatenate([batch[name] for batch in batches]) for name in batches[0]}
    return {
        name: Estimate(values.mean(), values.std(ddof=1) / np.sqrt(len(values)))
        for name, values in samples.items()
    }


def runge_kutta(
    rates: Callable[[float, Array], Array], t: float, state: Array, h: float | Array, push: Array
) -> Array:
    """One step of the classical fourth-order method, with `push` added to the rates throughout."""
    a = rates(t, state) + push
    b = rates(t + h / 2, state + h / 2 * a) + push
    c = rates(t + h / 2, state + h / 2 * b) + push
    d = rates(t + h, state + h * c) + push
    return state + h / 6 * (a + 2 * (b + c) + d)


def invasion_paths(random: Generator, noise: float, cull: float, end: int = 100) -> Samples:
    """examples/invasion.toml in logarithms, where the noise is additive.

    Each step spreads its increment evenly, which is of weak order two. A path's risk is the chance
    that the Brownian bridges between its steps have reached the level.
    """
    h = 1 / STEPS_PER_UNIT
    level = np.log(0.01)
    logs = np.log(invasion.INITIAL)[:, None].repeat(BATCH, axis=1)
    survival = np.ones(BATCH)
    samples = {}
    for k in range(1, end + 1):
        for t in k - 1 + h * np.arange(STEPS_PER_UNIT):
            # Simpson's rule for the integral of sigma^2.
            squares = (noise * (1 + invasion.season(t + h * np.array([0, 0.5, 1])))) ** 2
            variance = h * np.dot([1, 4, 1], squares) / 6
            increment = np.sqrt(variance) * random.standard_normal(logs.shape) - variance / 2
            above = np.maximum(logs[1] - level, 0)
            logs = runge_kutta(invasion.growth_rates, t, logs, h, increment / h)
            survival *= -np.expm1(-2 * above * np.maximum(logs[1] - level, 0) / variance)
        # A saved value is the one before the impulse.
        if k in (50, 60, 62, 100):
            samples[f"predator {k}"] = 1 - survival
        samples["x"], samples["y"] = np.exp(logs)
        logs = logs + invasion.jumps(k, cull)[:, None]
    return samples


def harrison_paths(random: Generator) -> Samples:
    """examples/harrison.toml in logarithms. Each path's steps end where its noises switch."""

    def rates(_t: float, logs: Array) -> Array:
        x, y = np.exp(logs)
        crowding = 1 + harrison.C * y
        prey = harrison.R1 - harrison.ALPHA * x - harrison.M * y / crowding
        return np.array([prey, harrison.MU * x / crowding - harrison.R2])

    *intensities, tau = harrison.IN_THE_FILE
    noises = [harrison.noise(intensity, tau) for intensity in intensities]
    logs = np.log(harrison.START)[:, None].repeat(BATCH, axis=1)
    values, waits = np.zeros((2, 2, BATCH))
    lowest = logs[0]
    samples = {}
    for end in (50, 100):
        left = np.full(BATCH, 50.0)
        while left.any():
            for noise, value, wait in zip(noises, values, waits, strict=True):
                due = np.flatnonzero(wait == 0)
                value[due] = random.choice(noise.values, len(due), p=noise.law)
                wait[due] = random.exponential(tau, len(due))
            h = np.minimum(waits.min(axis=0), left).clip(max=1 / STEPS_PER_UNIT)
            logs = runge_kutta(rates, 0, logs, h, values)
            lowest = np.minimum(lowest, logs[0])
            waits -= h
            left -= h
        samples[f"prey {end}"] = 1.0 * (lowest <= np.log(0.01))
    samples["x"], samples["y"] = np.exp(logs)
    return samples


def harvest_month_paths(random: Generator) -> Samples:
    """tests/cases/harvest-month.toml, by Strang's splitting into parts that are solved exactly.

    Each month has half of its logistic growth, all of its noise, and then the other half.
    """
    month, sigma = 1 / 12, 0.1
    inverse = np.full(BATCH, 1 / 0.5)
    for rate in np.tile([1 - 10] + 11 * [1], 100) - sigma**2 / 2:
        kept = np.exp(-rate * month / 2)
        inverse = kept * inverse + (1 - kept) / rate
        inverse *= np.exp(sigma * np.sqrt(month) * random.standard_normal(BATCH))
        inverse = kept * inverse + (1 - kept) / rate
    return {"x": 1 / inverse}


def _of_example(function: str, figures: dict[str, Estimate], *risks: str) -> Iterator[Claim]:
    for name in ("x", "y"):
        yield Claim(EXAMPLES, f'void {function}(...mean("{name}"), {{#, #}}', figures[name])
    for risk in risks:
        name, t = risk.split()
        text = f'void {function}(...At(result, {t})...extinct("{name}", {{#, #}}'
        yield Claim(EXAMPLES, text, figures[risk])


def claims(paths: int) -> Iterator[Claim]:
    figures = estimates(partial(invasion_paths, noise=0.01, cull=0.25), paths)
    yield from _of_example("expect_invasion", figures, "predator 60", "predator 62")
    figures = estimates(partial(invasion_paths, noise=0.2, cull=0.15), paths)
    yield from _of_example("expect_noisy_invasion", figures, "predator 50", "predator 100")
    # The tests of these two run few paths, so a quarter as many are enough.
    for noise, cull, end in ((0.01, 0.253, 60), (0.2, 0.25, 50)):
        figures = estimates(partial(invasion_paths, noise=noise, cull=cull, end=end), paths // 4)
        text = f'At(until({end}, {noise}, {cull})).extinct("predator", {{#, #}}'
        yield Claim(EXAMPLES, text, figures[f"predator {end}"])
    figures = estimates(harrison_paths, paths)
    yield from _of_example("expect_harrison", figures, "prey 50", "prey 100")
    mean = estimates(harvest_month_paths, paths)["x"]
    yield Claim("tests/cli/ordinary_cases_test.cpp", 'HarvestMonth)...mean("x"), {#, #}', mean)
