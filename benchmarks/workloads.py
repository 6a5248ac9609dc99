"""The benchmark's ensembles, and what the peers need to know to simulate them.

Peers get the advantages that Shoal takes for itself: logarithms as coordinates, and coefficients
tabulated in advance.
"""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]

ROOT = Path(__file__).resolve().parent.parent
SPECIES = 20
SCAN_SIDE = 32


@dataclass(frozen=True)
class Workload:
    """An ensemble of `paths` paths for each point of its grid, stepped by Euler's scheme."""

    name: str
    model: Path
    dt: float
    saves: int
    steps_per_save: int
    paths: int
    vary: list[str] = field(default_factory=list)
    points: int = 1

    @property
    def steps(self) -> int:
        return self.saves * self.steps_per_save

    @property
    def path_steps(self) -> int:
        return self.points * self.paths * self.steps


def all_workloads() -> dict[str, Workload]:
    community = ROOT / "benchmarks/models/community.toml"
    invasion = ROOT / "examples/invasion.toml"
    axes = [f"cull=0:0.3:{SCAN_SIDE}", f"noise=0.01:0.2:{SCAN_SIDE}"]
    workloads = [
        Workload("invasion", invasion, 0.01, 100, 100, 16_384),
        Workload("harrison", ROOT / "examples/harrison.toml", 0.01, 100, 100, 16_384),
        Workload("gompertz", ROOT / "examples/gompertz.toml", 0.01, 100, 100, 16_384),
        Workload("gbm", ROOT / "benchmarks/models/gbm.toml", 1 / 256, 1, 256, 524_288),
        Workload("community", community, 0.01, 10, 100, 8192),
        Workload("scan", invasion, 0.05, 25, 20, 1024, axes, SCAN_SIDE**2),
    ]
    return {workload.name: workload for workload in workloads}


@dataclass(frozen=True)
class Shipped:
    """A model that runs with its own settings. Peers take `peer_paths` paths at once."""

    name: str
    model: Path
    peer_paths: int


def shipped_workloads() -> dict[str, Shipped]:
    workloads = [
        Shipped("ricker", ROOT / "examples/ricker.toml", 100_000),
        Shipped("grizzly", ROOT / "examples/grizzly.toml", 100_000),
        Shipped("chain-binomial", ROOT / "benchmarks/models/chain-binomial.toml", 10_000),
        Shipped("epidemic", ROOT / "benchmarks/models/epidemic.toml", 400),
        Shipped("network", ROOT / "benchmarks/models/network.toml", 400),
    ]
    return {workload.name: workload for workload in workloads}


def competition() -> Floats:
    """The matrix of models/community.toml."""
    i, j = np.indices((SPECIES, SPECIES))
    return np.where(i == j, 1, (1 + (7 * i + 3 * j) % 11) / 256).astype(np.float32)


def invasion_parameters(workload: Workload, paths: int) -> tuple[Floats, Floats]:
    """The cull and the noise of each path. For a scan, the paths are spread over its whole grid."""
    if workload.points == 1:
        return np.full(paths, 0.25, np.float32), np.full(paths, 0.01, np.float32)
    point = np.arange(paths) % workload.points
    cull = np.linspace(0, 0.3, SCAN_SIDE, dtype=np.float32)
    noise = np.linspace(0.01, 0.2, SCAN_SIDE, dtype=np.float32)
    return cull[point // SCAN_SIDE], noise[point % SCAN_SIDE]


def seasons(workload: Workload) -> Floats:
    """sin(pi t/3) at the start of each step, as [save][step]."""
    times = np.arange(workload.steps).reshape(workload.saves, -1) * workload.dt
    return np.sin(np.pi * times / 3).astype(np.float32)


def ou_factors(dt: float) -> Floats:
    """The exact step of the Gompertz model's two noises, as [noise][factor].

    The factors are the stationary deviation, the decay, the deviation of the new value, the weight
    of each end in the mean over the step, and the deviation of that mean.
    """
    rate = np.array([0.4, 0.3])
    variance = np.array([3, 2.5]) * rate
    y = rate * dt / 2
    factors = [
        np.sqrt(variance),
        np.exp(-2 * y),
        np.sqrt(-variance * np.expm1(-4 * y)),
        np.tanh(y) / (2 * y),
        np.sqrt(variance * (1 - np.tanh(y) / y) / y),
    ]
    return np.array(factors, np.float32).T.copy()


# Of the Harrison model's two noises: sqrt(intensity / (4 q tau)).
AMPLITUDES = ((0.05 / 3.6) ** 0.5, (0.07 / 3.6) ** 0.5)
