"""Two nested scans, over the saved intervals and their steps, compiled as one function."""

from collections.abc import Callable

import jax
import jax.numpy as jnp
from workloads import Floats, Workload, seasons

from peers.array_models import Array, State, array_model, first_population


def prepare(workload: Workload, paths: int) -> Callable[[], Floats]:
    model = array_model(jnp, workload, paths)

    def draw(key: Array) -> Array:
        sampler = jax.random.uniform if model.uniform else jax.random.normal
        return sampler(key, model.draw_shape, jnp.float32)

    def step(state: State, inputs: tuple[Array, Array]) -> tuple[State, None]:
        return model.step(state, inputs[0], draw(inputs[1])), None

    def interval(state: State, inputs: tuple[Array, Array, Array]) -> tuple[State, None]:
        k, table, keys = inputs
        state = jax.lax.cond(k > 0, model.impulse, lambda same, _: same, state, k)
        return jax.lax.scan(step, state, (table, keys))

    @jax.jit
    def simulate(key: Array, table: Array) -> State:
        first, rest = jax.random.split(key)
        numbers = jnp.arange(workload.saves, dtype=jnp.float32)
        inputs = numbers, table, jax.random.split(rest, table.shape)
        return jax.lax.scan(interval, model.start(draw(first)), inputs)[0]

    table = seasons(workload)
    return lambda: first_population(simulate(jax.random.key(1), table))
