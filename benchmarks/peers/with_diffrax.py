"""Diffrax's Euler solver on one path, under vmap and jit, restarted at each impulse."""

import math
from collections.abc import Callable
from typing import Any

import diffrax
import jax
import jax.numpy as jnp
import lineax
import numpy as np
import workloads
from workloads import Floats, Workload

from peers.array_models import Array

Field = Callable[[Array, Array, Array], Array]


def invasion_drift(t: Array, u: Array, noise: Array) -> Array:
    s = jnp.sin(math.pi * t / 3)
    x, y = jnp.exp(u)
    prey = 0.35 + 0.1 * s - (0.1 + 0.05 * s) * x - (0.2 + 0.2 * s) * y
    return jnp.stack([prey, 0.2 + 0.1 * s - (0.1 + 0.1 * s) * y / x]) - (noise * (1 + s)) ** 2 / 2


def gompertz_drift(_: Array, state: Array, __: Array) -> Array:
    """The noises are two further states, stepped by Euler's scheme rather than exactly."""
    u, v, e1, e2 = state
    return jnp.stack([3.84 + e1 - 0.5 * u - 0.21 * v, 16 + e2 - 2.5 * v - u, -0.4 * e1, -0.3 * e2])


def equations(name: str) -> tuple[list[float], Field, Field]:
    """The start, the drift and the diagonal of the diffusion."""
    if name == "gompertz":
        strengths = jnp.array([0, 0, 0.4 * math.sqrt(6), 0.3 * math.sqrt(5)])
        return [6, 4, 0, 0], gompertz_drift, lambda *_: strengths
    if name == "gbm":
        return [math.log(0.1)] * 3, lambda *_: jnp.full(3, 1.49995), lambda *_: jnp.full(3, 0.01)
    if name == "community":
        matrix = jnp.asarray(workloads.competition())
        return (
            [math.log(0.1)] * workloads.SPECIES,
            lambda _, u, __: 0.995 - matrix @ jnp.exp(u),
            lambda *_: jnp.full(workloads.SPECIES, 0.1),
        )
    return (
        [math.log(3), math.log(0.1)],
        invasion_drift,
        lambda t, _, noise: jnp.full(2, noise * (1 + jnp.sin(math.pi * t / 3))),
    )


def prepare(workload: Workload, paths: int) -> Callable[[], Floats] | None:
    if workload.name == "harrison":
        return None  # Diffrax has no noise that switches.
    start, drift, diagonal = equations(workload.name)

    def diffusion(t: Array, u: Array, noise: Array) -> Array:
        return lineax.DiagonalLinearOperator(diagonal(t, u, noise))

    def one_path(key: Array, cull: Array, noise: Array) -> Array:
        def interval(u: Array, k: Array) -> tuple[Array, None]:
            if drift is invasion_drift:
                wave = 0.05 * jnp.sin(math.pi * k / 3)
                factors = jnp.stack([0.95 + wave, 1 - cull * (k >= 16) + wave])
                u = jnp.where(k > 0, u + jnp.log(factors), u)
            # The quickest Brownian path, which is valid for fixed steps.
            brownian = diffrax.UnsafeBrownianPath(u.shape, jax.random.fold_in(key, k))
            terms: Any = diffrax.MultiTerm(
                diffrax.ODETerm(drift), diffrax.ControlTerm(diffusion, brownian)
            )
            times = k + jnp.linspace(0, 1, workload.steps_per_save + 1)
            solution = diffrax.diffeqsolve(
                terms,
                diffrax.Euler(),
                times[0],
                times[-1],
                None,
                u,
                noise,
                stepsize_controller=diffrax.StepTo(times),
                adjoint=diffrax.ForwardMode(),
                max_steps=workload.steps_per_save,
                throw=False,
            )
            return solution.ys[0], None

        return jax.lax.scan(interval, jnp.array(start, jnp.float32), jnp.arange(workload.saves))[0][
            0
        ]

    simulate = jax.jit(jax.vmap(one_path))
    keys = jax.random.split(jax.random.key(1), paths)
    cull, noise = workloads.invasion_parameters(workload, paths)
    return lambda: np.exp(np.asarray(simulate(keys, cull, noise)))
