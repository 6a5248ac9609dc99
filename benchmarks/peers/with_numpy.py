"""A Python loop over the steps, with arrays over the paths."""

import math
from collections.abc import Callable

import numpy as np
from workloads import Floats, Workload, seasons

from peers.array_models import array_model, first_population


def prepare(workload: Workload, paths: int) -> Callable[[], Floats]:
    model = array_model(np, workload, paths)
    table = seasons(workload)
    generator = np.random.Generator(np.random.SFC64(1))
    fill = generator.random if model.uniform else generator.standard_normal
    draws = np.empty(model.draw_shape, np.float32)

    def run() -> Floats:
        state = model.start(fill(dtype=np.float32, out=draws))
        for k, interval in enumerate(table):
            if k > 0:
                state = model.impulse(state, np.float32(k))
            for season in interval:
                state = model.step(state, season, fill(dtype=np.float32, out=draws))
        return first_population(state)

    return run


def ricker(paths: int) -> Floats:
    generator = np.random.default_rng(1)
    growth, counts = generator.normal(0.3, 0.05, paths), generator.poisson(10, paths)
    yearly = []
    for _ in range(50):
        weather = 0.4 * generator.standard_normal(paths)
        counts = generator.poisson(counts * np.exp(growth * (1 - counts / 25) + weather))
        yearly.append((counts.mean(), (counts == 0).mean()))
    return counts.astype(np.float32)


def grizzly(paths: int) -> Floats:
    """It looks at the threshold only once a year, and so misses the crossings in between."""
    generator = np.random.default_rng(1)
    change, lowest = np.zeros((2, paths), np.float32)
    yearly = []
    for _ in range(100):
        change += 0.02134 + 0.01305**0.5 * generator.standard_normal(paths, np.float32)
        np.minimum(lowest, change, out=lowest)
        yearly.append((np.exp(change).mean(), (lowest <= math.log(20 / 99)).mean()))
    return 99 * np.exp(change)


def chain_binomial(paths: int) -> Floats:
    generator = np.random.default_rng(1)
    well, ill = np.full(paths, 9990), np.full(paths, 10)
    for _ in range(400):
        cases = generator.binomial(well, -np.expm1(-3e-5 * 0.25 * ill))
        ill += cases - generator.binomial(ill, -math.expm1(-0.1 * 0.25))
        well -= cases
    return well.astype(np.float32)


SHIPPED = {"ricker": ricker, "grizzly": grizzly, "chain-binomial": chain_binomial}
