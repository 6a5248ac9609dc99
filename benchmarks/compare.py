"""The whole comparison, as Markdown tables. scripts/benchmark runs it."""

import argparse
import json
import os
import tempfile
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import against_peers
import instructions
import rare_events
import sharing
import work_precision
from harness import (
    BUILD,
    CORES,
    REPEATS,
    SHOAL,
    TIME_PEER,
    Ratios,
    execute,
    paired,
    print_table,
    shoal_command,
    shoal_rate,
)
from workloads import Workload, all_workloads

SMALL_RUN = 1024
# What holds Shoal, JAX, Numba, NumPy and the C++ programs to AVX2.
ONLY_AVX2 = {
    "SHOAL_VECTORS": "avx2",
    "XLA_FLAGS": "--xla_cpu_max_isa=AVX2",
    "NUMBA_CPU_NAME": "haswell",
    "NUMBA_CPU_FEATURES": "+avx2,+fma,+bmi2",
    "NPY_ENABLE_CPU_FEATURES": "X86_V3",
    "MARCH": "x86-64-v3",
}


def yardstick_ratio(source: Path, invasion: Workload) -> float:
    march = os.environ.get("MARCH", "native")
    with tempfile.TemporaryDirectory() as folder:
        execute(["c++", "-O3", f"-march={march}", "-std=c++17", str(source), "-o", f"{folder}/run"])
        return paired(
            lambda: shoal_rate(invasion, repeats=1),
            lambda: float(execute([f"{folder}/run", str(invasion.paths)]).output.split()[1]),
        )


def throughput_ratios(workloads: dict[str, Workload], rates: dict[str, float]) -> Ratios:
    invasion = workloads["invasion"]
    # Like the scan, it reports the end alone.
    ensemble = replace(workloads["scan"], vary=[], points=1, paths=1_048_576)
    ratios = {
        "Double precision / single": shoal_rate(invasion, "--precision", "double")
        / rates["invasion"],
        "Trichotomous noise / invasion": rates["harrison"] / rates["invasion"],
        "OU noise / invasion": rates["gompertz"] / rates["invasion"],
        "Scan / one ensemble": rates["scan"] / shoal_rate(ensemble, "--save-every", "1000"),
    }
    if len(CORES) > 1:
        ratios["Two threads / one"] = paired(
            lambda: shoal_rate(invasion, "--paths", "65536", cores=2, repeats=1),
            lambda: shoal_rate(invasion, repeats=1),
        )
    return ratios


def start_up_ratios(invasion: Workload) -> Ratios:
    command = shoal_command(invasion, "--paths", str(SMALL_RUN))
    new, cached, jax = [], [], []
    for _ in range(REPEATS):
        with tempfile.TemporaryDirectory() as cache:
            new.append(execute(command, len(CORES), SHOAL_CACHE=cache).seconds)
            cached.append(execute(command, len(CORES), SHOAL_CACHE=cache).seconds)
        jax.append(execute([*TIME_PEER, "jax", "--once", str(SMALL_RUN)], len(CORES)).seconds)
    print_table(
        ["Seconds to the first result", "Shoal, new model", "Shoal, cached", "JAX scan"],
        [[f"{SMALL_RUN} paths", *(f"{min(times):.3f}" for times in (new, cached, jax))]],
    )
    return {
        "First result: JAX scan / new model": min(jax) / min(new),
        "First result: JAX scan / cached model": min(jax) / min(cached),
    }


def scaling_ratios(invasion: Workload) -> Ratios:
    def cost(paths: int, dt: float) -> tuple[float, int]:
        command = shoal_command(invasion, "--paths", str(paths), "--dt", str(dt))
        runs = [execute(command) for _ in range(REPEATS)]
        return min(run.seconds for run in runs), min(run.peak_kib for run in runs)

    base = cost(16_384, 0.025)
    ratios = {}
    for what, (seconds, memory) in {
        "paths": cost(163_840, 0.025),
        "steps": cost(16_384, 0.0025),
    }.items():
        ratios[f"Ten times the {what}: time"] = seconds / base[0]
        ratios[f"Ten times the {what}: memory"] = memory / base[1]
    return ratios


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--figure", type=Path, default=BUILD / "work-precision.svg")
    parser.add_argument(
        "--yardstick",
        type=Path,
        metavar="FILE.cpp",
        help="a kernel for the invasion model; it takes the paths and prints a name and its rate",
    )
    arguments = parser.parse_args()
    workloads = all_workloads()
    invasion = workloads["invasion"]
    doctor = json.loads(execute([SHOAL, "doctor", "--json"], len(CORES)).output)
    print_table(["Machine", ""], ([key, str(value)] for key, value in doctor["machine"].items()))

    ratios = {}
    if arguments.yardstick:
        ratios["Invasion / hand-fused kernel"] = yardstick_ratio(arguments.yardstick, invasion)
    ratios |= throughput_ratios(workloads, against_peers.compare(workloads))
    if "avx512" in str(doctor["machine"]):
        print("With every tool held to AVX2:\n")
        with patch.dict(os.environ, ONLY_AVX2):
            against_peers.compare(workloads)
            if arguments.yardstick:
                ratios["Invasion / hand-fused kernel, AVX2"] = yardstick_ratio(
                    arguments.yardstick, invasion
                )
    ratios["Time to a bias of 1e-4: euler / heun"] = work_precision.advantage(
        invasion, arguments.figure
    )
    ratios["Time to 1e-9 within 10%: plain / splitting"] = rare_events.advantage()
    ratios |= start_up_ratios(invasion) | scaling_ratios(invasion) | sharing.ratios(workloads)
    print_table(["Ratio", "Measured"], ([name, f"{ratio:.3g}"] for name, ratio in ratios.items()))
    instructions.count(invasion)
    if doctor["backend"] == "cuda":
        print(execute([SHOAL, "bench"], len(CORES)).output)
    print(execute([str(BUILD / "bin/benchmark_parts"), "--benchmark_min_time=0.1"]).output)


if __name__ == "__main__":
    main()
