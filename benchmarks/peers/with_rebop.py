"""rebop's direct method, a path at a time, with Shoal's saved times."""

from collections.abc import Callable

import numpy as np
import rebop
from workloads import Floats


def ends(system: rebop.Gillespie, start: dict[str, int], t_end: float, paths: int) -> Floats:
    """Calls the compiled core, to spare rebop the building of an xarray for each path."""
    first = next(iter(start))
    system.gillespie.set_init(start)
    runs = (system.gillespie.run(t_end, 10, params={}, seed=path) for path in range(paths))
    return np.array([counts[first][-1] for _, counts in runs], np.float32)


def epidemic(paths: int) -> Floats:
    system = rebop.Gillespie()
    system.add_reaction(3e-5, ["S", "I"], ["I", "I"])
    system.add_reaction(0.1, ["I"], ["R"])
    return ends(system, {"S": 9990, "I": 10}, 250, paths)


def network(paths: int) -> Floats:
    system = rebop.Gillespie()
    for town in range(4):
        well, ill = f"S{town}", f"I{town}"
        system.add_reaction(3e-4, [well, ill], [ill, ill])
        system.add_reaction(0.1, [ill], [])
        system.add_reaction(0.02, [well], [f"S{(town + 1) % 4}"])
        system.add_reaction(0.02, [ill], [f"I{(town + 1) % 4}"])
    return ends(system, {f"S{town}": 1000 for town in range(4)} | {"I0": 10}, 150, paths)


SHIPPED: dict[str, Callable[[int], Floats]] = {"epidemic": epidemic, "network": network}
