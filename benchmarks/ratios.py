"""Shoal against itself, and against kernels that are written for one model."""

import os
import tempfile
from dataclasses import replace
from pathlib import Path
from statistics import median

from harness import (
    CORES,
    REPEATS,
    TIME_PEER,
    Ratios,
    as_shipped,
    execute,
    paired,
    paths_a_second,
    shoal,
    shoal_command,
    shoal_rate,
)
from workloads import Workload, all_workloads, shipped_workloads

SMALL_RUN = 1024


def events_a_second() -> float:
    result = as_shipped(shipped_workloads()["epidemic"].model, "--paths", "4096")
    well, recovered = (result["series"][name]["mean"] for name in "SR")
    return float((well[0] - well[-1] + recovered[-1]) * paths_a_second(result))


def to_yardstick(source: Path) -> Ratios:
    invasion = all_workloads()["invasion"]
    march = os.environ.get("MARCH", "native")
    with tempfile.TemporaryDirectory() as folder:
        execute(["c++", "-O3", f"-march={march}", "-std=c++17", str(source), "-o", f"{folder}/run"])

        def rate(argument: str) -> float:
            return float(execute([f"{folder}/run", argument]).output.split()[1])

        return {
            "Invasion / hand-fused kernel": paired(
                lambda: shoal_rate(invasion, "--paths", "32768"), lambda: rate("16384")
            ),
            "Epidemic / hand-fused kernel": paired(events_a_second, lambda: rate("events")),
        }


def of_saves() -> Ratios:
    workloads = all_workloads()

    def own_settings(*flags: str) -> float:
        return paths_a_second(as_shipped(workloads["invasion"].model, "--no-pilot", *flags))

    scan = replace(workloads["scan"], vary=["cull=0:0.3:8", "noise=0.01:0.2:8"], saves=100)
    ensemble = replace(scan, vary=[], points=1, paths=64 * scan.paths)

    def seconds(workload: Workload, *flags: str) -> float:
        return float(shoal(workload, "--scheme", "heun", *flags)["timing"]["simulate_s"])

    def to_ensemble(times: str) -> float:
        return paired(
            lambda: seconds(ensemble, "--save-every", "100"),
            lambda: seconds(scan, "--times", times),
        )

    return {
        "Invasion example / the same with one save": paired(
            own_settings, lambda: own_settings("--save-every", "100")
        ),
        "Its scan, end alone / one ensemble with one save": to_ensemble("end"),
        "Its scan, all times / one ensemble with one save": to_ensemble("all"),
    }


def of_throughput() -> Ratios:
    workloads = all_workloads()
    invasion = workloads["invasion"]

    def relative(workload: Workload, *flags: str, cores: int = 1) -> float:
        return paired(
            lambda: shoal_rate(workload, *flags, cores=cores), lambda: shoal_rate(invasion)
        )

    ratios = {
        "Double precision / single": relative(invasion, "--precision", "double"),
        "Trichotomous noise / invasion": relative(workloads["harrison"]),
        "OU noise / invasion": relative(workloads["gompertz"]),
    }
    if len(CORES) > 1:
        ratios["Two threads / one"] = relative(invasion, "--paths", "32768", cores=2)
    return ratios


def of_start_up() -> Ratios:
    command = shoal_command(all_workloads()["invasion"], "--paths", str(SMALL_RUN))
    new, cached = [], []
    for _ in range(REPEATS):
        jax = execute([*TIME_PEER, "jax", "--once", str(SMALL_RUN)], len(CORES)).seconds
        with tempfile.TemporaryDirectory() as cache:
            new.append(jax / execute(command, len(CORES), SHOAL_CACHE=cache).seconds)
            cached.append(jax / execute(command, len(CORES), SHOAL_CACHE=cache).seconds)
    return {
        "First result: JAX scan / new model": median(new),
        "First result: JAX scan / cached model": median(cached),
    }


def of_scaling() -> Ratios:
    invasion = all_workloads()["invasion"]
    sizes = {"base": (32_768, 0.05), "paths": (327_680, 0.05), "steps": (32_768, 0.005)}
    rounds = [
        {
            what: execute(shoal_command(invasion, "--paths", str(paths), "--dt", str(dt)))
            for what, (paths, dt) in sizes.items()
        }
        for _ in range(REPEATS)
    ]
    ratios = {}
    for what in ("paths", "steps"):
        pairs = [(one[what], one["base"]) for one in rounds]
        ratios[f"Ten times the {what}: time"] = median(a.seconds / b.seconds for a, b in pairs)
        ratios[f"Ten times the {what}: memory"] = median(a.peak_kib / b.peak_kib for a, b in pairs)
    return ratios
