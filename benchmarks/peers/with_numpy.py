"""A Python loop over the steps, with arrays over the paths."""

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
