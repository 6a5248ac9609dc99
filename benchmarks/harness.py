"""Running programs for the comparison, and printing its tables."""

import json
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from workloads import ROOT, Workload

BUILD = ROOT / "build/test"
SHOAL = str(BUILD / "bin/shoal")
EMIT_CUBIN = BUILD / "bin/emit_cubin"
TIME_PEER = [sys.executable, str(ROOT / "benchmarks/time_peer.py")]
CORES = sorted(os.sched_getaffinity(0))
REPEATS = 3
PAIRS = 5

Ratios = dict[str, float]


@dataclass(frozen=True)
class Finished:
    output: str
    seconds: float
    peak_kib: int


def pinned(command: Sequence[str], cores: int = 1) -> list[str]:
    return ["taskset", "--cpu-list", ",".join(map(str, CORES[:cores])), *command]


def execute(command: Sequence[str], cores: int = 1, **environment: str) -> Finished:
    """Runs a command on that many cores."""
    start = time.perf_counter()
    with subprocess.Popen(
        pinned(command, cores), stdout=subprocess.PIPE, text=True, env=os.environ | environment
    ) as child:
        assert child.stdout
        output = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        raise SystemExit(f"failed: {' '.join(command)[:200]}")
    return Finished(output, time.perf_counter() - start, usage.ru_maxrss)


def paired(first: Callable[[], float], second: Callable[[], float]) -> float:
    """The median ratio of two figures, taken in turns because a shared machine's speed drifts."""
    return statistics.median(first() / second() for _ in range(PAIRS))


def shoal_command(workload: Workload, *flags: str) -> list[str]:
    """Later flags override the workload's own."""
    axes = [word for axis in workload.vary for word in ("--vary", axis)]
    return [
        SHOAL,
        "scan" if axes else "run",
        str(workload.model),
        *axes,
        *("--backend", "cpu", "--scheme", "euler", "--dt", str(workload.dt)),
        *("--t-end", str(workload.saves), "--paths", str(workload.paths), "--json", "--quiet"),
        # A scan's ensembles are too small for a pilot, so it runs with the default flags.
        *([] if axes else ["--no-pilot"]),
        *flags,
    ]


def shoal(workload: Workload, *flags: str, cores: int = 1) -> Any:
    return json.loads(execute(shoal_command(workload, *flags), cores).output)


def as_shipped(model: Path, *flags: str, **environment: str) -> Any:
    """The result of a model with its own settings, on one core."""
    command = [SHOAL, "run", str(model), "--backend", "cpu", "--json", "--quiet", *flags]
    return json.loads(execute(command, 1, **environment).output)


def paths_a_second(result: Any) -> float:
    """With all statistics, and without compiling."""
    return float(result["run"]["paths"] / result["timing"]["simulate_s"])


def shoal_rate(workload: Workload, *flags: str, cores: int = 1) -> float:
    """Path-steps a second."""
    result = shoal(workload, *flags, cores=cores)
    return float(paths_a_second(result) * result["run"]["steps"])


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(row) + " |")
    print(flush=True)
