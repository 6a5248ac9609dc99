"""The workloads as whole-array operations, for NumPy and JAX alike."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import workloads
from workloads import Workload

Array = Any
State = tuple[Array, ...]


@dataclass(frozen=True)
class ArrayModel:
    """A state is a tuple of arrays over the paths; the first is the logarithm that is reported."""

    draw_shape: tuple[int, ...]
    uniform: bool  # Else the draws are normal.
    start: Callable[[Array], State]
    step: Callable[[State, Array, Array], State]  # Of the state, the season and the draws.
    impulse: Callable[[State, Array], State] = lambda state, _: (
        state
    )  # Of the state and its number.


def invasion(xp: Any, workload: Workload, paths: int) -> ArrayModel:
    cull, noise = workloads.invasion_parameters(workload, paths)
    if workload.points == 1:
        cull, noise = cull[0], noise[0]
    dt, root = workload.dt, math.sqrt(workload.dt)

    def step(state: State, s: Array, z: Array) -> State:
        u, v = state
        x, y = xp.exp(u), xp.exp(v)
        sigma = noise * (1 + s)
        ito = sigma * sigma / 2
        prey = (0.35 + 0.1 * s - ito) - (0.1 + 0.05 * s) * x - (0.2 + 0.2 * s) * y
        predator = (0.2 + 0.1 * s - ito) - (0.1 + 0.1 * s) * y / x
        return u + prey * dt + sigma * root * z[0], v + predator * dt + sigma * root * z[1]

    def impulse(state: State, k: Array) -> State:
        wave = 0.05 * xp.sin(math.pi * k / 3)
        return state[0] + xp.log(0.95 + wave), state[1] + xp.log(1 - cull * (k >= 16) + wave)

    def start(z: Array) -> State:
        return xp.full_like(z[0], math.log(3)), xp.full_like(z[0], math.log(0.1))

    return ArrayModel((2, paths), False, start, step, impulse)


def harrison(xp: Any, workload: Workload, paths: int) -> ArrayModel:
    """Noises switch only between steps, which is cheaper than Shoal's exact waiting times."""
    dt = workload.dt
    chance = -math.expm1(-dt / 3)

    def level(share: Array, i: int) -> Array:
        return np.float32(workloads.AMPLITUDES[i]) * ((share > 0.7).astype("f") - (share < 0.3))

    def step(state: State, _: Array, r: Array) -> State:
        u, v, e1, e2 = state
        x, y = xp.exp(u), xp.exp(v)
        saturation = 1 / (1 + 0.1 * y)
        return (
            u + (1.5 + e1 - 0.1 * x - 0.6 * y * saturation) * dt,
            v + (-0.2 + e2 + 0.4 * x * saturation) * dt,
            xp.where(r[0] < chance, level(r[0] / chance, 0), e1),
            xp.where(r[1] < chance, level(r[1] / chance, 1), e2),
        )

    def start(r: Array) -> State:
        logs = xp.full_like(r[0], math.log(0.6)), xp.full_like(r[0], math.log(3))
        return *logs, level(r[0], 0), level(r[1], 1)

    return ArrayModel((2, paths), True, start, step)


def gompertz(xp: Any, workload: Workload, paths: int) -> ArrayModel:
    dt = workload.dt
    a, b = workloads.ou_factors(dt)

    def step(state: State, _: Array, z: Array) -> State:
        u, v, e1, e2 = state
        next1, next2 = a[1] * e1 + a[2] * z[0], b[1] * e2 + b[2] * z[2]
        mean1, mean2 = a[3] * (e1 + next1) + a[4] * z[1], b[3] * (e2 + next2) + b[4] * z[3]
        first = 3.84 + mean1 - 0.5 * u - 0.21 * v
        return u + first * dt, v + (16 + mean2 - 2.5 * v - u) * dt, next1, next2

    def start(z: Array) -> State:
        return xp.full_like(z[0], 6), xp.full_like(z[0], 4), a[0] * z[0], b[0] * z[1]

    return ArrayModel((4, paths), False, start, step)


def gbm(xp: Any, workload: Workload, paths: int) -> ArrayModel:
    growth, spread = (1.5 - 0.01**2 / 2) * workload.dt, 0.01 * math.sqrt(workload.dt)

    def step(state: State, _: Array, z: Array) -> State:
        return (state[0] + growth + spread * z,)

    return ArrayModel((3, paths), False, lambda z: (xp.full_like(z, math.log(0.1)),), step)


def community(xp: Any, workload: Workload, paths: int) -> ArrayModel:
    matrix, dt = workloads.competition(), workload.dt

    def step(state: State, _: Array, z: Array) -> State:
        u = state[0]
        return (u + (0.995 - xp.matmul(matrix, xp.exp(u))) * dt + 0.1 * math.sqrt(dt) * z,)

    shape = (workloads.SPECIES, paths)
    return ArrayModel(shape, False, lambda z: (xp.full_like(z, math.log(0.1)),), step)


def array_model(xp: Any, workload: Workload, paths: int) -> ArrayModel:
    makers = {"harrison": harrison, "gompertz": gompertz, "gbm": gbm, "community": community}
    return makers.get(workload.name, invasion)(xp, workload, paths)


def first_population(state: State) -> workloads.Floats:
    return np.exp(np.atleast_2d(np.asarray(state[0]))[0])
