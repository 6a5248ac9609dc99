"""A loop over the steps inside a parallel loop over the paths, compiled with fastmath."""

import math
from collections.abc import Callable

import numba
import numpy as np
import workloads
from numba import float32 as f
from workloads import Floats, Workload

compiled = numba.njit(parallel=True, fastmath=True)


@compiled
def invasion(table: Floats, cull: Floats, noise: Floats, dt: np.float32) -> Floats:
    ends = np.empty_like(cull)
    root = np.sqrt(dt)
    for path in numba.prange(len(ends)):
        u, v = f(math.log(3)), f(math.log(0.1))
        for k in range(len(table)):
            if k > 0:
                wave = 0.05 * math.sin(math.pi * k / 3)
                u += f(math.log(0.95 + wave))
                v += f(math.log(1 - cull[path] * (k >= 16) + wave))
            for s in table[k]:
                x, y = np.exp(u), np.exp(v)
                sigma = noise[path] * (f(1) + s)
                base = f(0.1) * s - f(0.5) * sigma * sigma
                prey = f(0.35) + base - (f(0.1) + f(0.05) * s) * x - f(0.2) * (f(1) + s) * y
                predator = f(0.2) + base - f(0.1) * (f(1) + s) * y / x
                u += prey * dt + sigma * root * f(np.random.standard_normal())
                v += predator * dt + sigma * root * f(np.random.standard_normal())
        ends[path] = np.exp(u)
    return ends


@numba.njit(fastmath=True)
def level(amplitude: float) -> np.float32:
    share = np.random.random()
    return np.float32(amplitude * (int(share > 0.7) - int(share < 0.3)))


@compiled
def harrison(paths: int, steps: int, dt: np.float32, a1: float, a2: float) -> Floats:
    """Noises switch at the first step after their waiting times."""
    ends = np.empty(paths, np.float32)
    for path in numba.prange(paths):
        u, v, e1, e2 = f(math.log(0.6)), f(math.log(3)), f(0), f(0)
        wait1, wait2 = 0.0, 0.0
        for _ in range(steps):
            if wait1 <= 0:
                e1, wait1 = level(a1), wait1 + np.random.exponential(3)
            if wait2 <= 0:
                e2, wait2 = level(a2), wait2 + np.random.exponential(3)
            x, y = np.exp(u), np.exp(v)
            saturation = f(1) / (f(1) + f(0.1) * y)
            u += (f(1.5) + e1 - f(0.1) * x - f(0.6) * y * saturation) * dt
            v += (f(-0.2) + e2 + f(0.4) * x * saturation) * dt
            wait1, wait2 = wait1 - float(dt), wait2 - float(dt)
        ends[path] = np.exp(u)
    return ends


@compiled
def gompertz(paths: int, steps: int, dt: np.float32, a: Floats, b: Floats) -> Floats:
    ends = np.empty(paths, np.float32)
    for path in numba.prange(paths):
        u, v = f(6), f(4)
        e1, e2 = a[0] * f(np.random.standard_normal()), b[0] * f(np.random.standard_normal())
        for _ in range(steps):
            next1 = a[1] * e1 + a[2] * f(np.random.standard_normal())
            next2 = b[1] * e2 + b[2] * f(np.random.standard_normal())
            mean1 = a[3] * (e1 + next1) + a[4] * f(np.random.standard_normal())
            mean2 = b[3] * (e2 + next2) + b[4] * f(np.random.standard_normal())
            first = f(3.84) + mean1 - f(0.5) * u - f(0.21) * v
            second = f(16) + mean2 - f(2.5) * v - u
            u, v, e1, e2 = u + first * dt, v + second * dt, next1, next2
        ends[path] = np.exp(u)
    return ends


@compiled
def gbm(paths: int, steps: int, dt: np.float32) -> Floats:
    ends = np.empty((3, paths), np.float32)
    growth, spread = f(1.49995) * dt, f(0.01) * np.sqrt(dt)
    for path in numba.prange(paths):
        for state in range(3):
            u = f(math.log(0.1))
            for _ in range(steps):
                u += growth + spread * f(np.random.standard_normal())
            ends[state, path] = np.exp(u)
    return ends[0]


@compiled
def community(paths: int, steps: int, dt: np.float32, matrix: Floats) -> Floats:
    ends = np.empty(paths, np.float32)
    species, spread = len(matrix), f(0.1) * np.sqrt(dt)
    for path in numba.prange(paths):
        u, x = np.full(species, f(math.log(0.1))), np.empty(species, np.float32)
        for _ in range(steps):
            for i in range(species):
                x[i] = np.exp(u[i])
            for i in range(species):
                rate = f(0.995)
                for j in range(species):
                    rate -= matrix[i, j] * x[j]
                u[i] += rate * dt + spread * f(np.random.standard_normal())
        ends[path] = np.exp(u[0])
    return ends


def prepare(workload: Workload, paths: int) -> Callable[[], Floats]:
    size = paths, workload.steps, np.float32(workload.dt)
    table = workloads.seasons(workload)
    cull, noise = workloads.invasion_parameters(workload, paths)
    runs: dict[str, Callable[[], Floats]] = {
        "harrison": lambda: harrison(*size, *workloads.AMPLITUDES),
        "gompertz": lambda: gompertz(*size, *workloads.ou_factors(workload.dt)),
        "gbm": lambda: gbm(*size),
        "community": lambda: community(*size, workloads.competition()),
    }
    return runs.get(workload.name, lambda: invasion(table, cull, noise, size[2]))


@numba.njit(fastmath=True)
def epidemic(paths: int) -> Floats:
    ends = np.empty(paths, np.float32)
    for path in range(paths):
        well, ill, now = 9990.0, 10.0, 0.0
        while ill > 0:
            infection = 3e-5 * well * ill
            total = infection + 0.1 * ill
            now += np.random.exponential(1.0) / total
            if now > 250:
                break
            if np.random.random() * total < infection:
                well, ill = well - 1, ill + 1
            else:
                ill -= 1
        ends[path] = well
    return ends


@numba.njit(fastmath=True)
def network(paths: int) -> Floats:
    ends = np.empty(paths, np.float32)
    sums = np.empty(16)
    for path in range(paths):
        well, ill, now = np.full(4, 1000.0), np.array([10.0, 0, 0, 0]), 0.0
        while True:
            total = 0.0
            for town in range(4):
                s, i = well[town], ill[town]
                for kind, rate in enumerate((3e-4 * s * i, 0.1 * i, 0.02 * s, 0.02 * i)):
                    total += rate
                    sums[4 * town + kind] = total
            now += np.random.exponential(1.0) / total
            if now > 150:
                break
            town, kind = divmod(int(np.searchsorted(sums, np.random.random() * total)), 4)
            (well if kind % 2 == 0 else ill)[town] -= 1
            if kind == 0:
                ill[town] += 1
            elif kind > 1:
                (well if kind == 2 else ill)[(town + 1) % 4] += 1
        ends[path] = well[0]
    return ends


SHIPPED = {"epidemic": epidemic, "network": network}
