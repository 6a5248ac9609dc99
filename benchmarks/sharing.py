"""What a second rank gains, and what checkpoints cost."""

import json
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from statistics import fmean, median
from typing import Any

from harness import BUILD, CORES, PAIRS, Ratios, execute, paired, print_table, shoal_command
from workloads import Workload

# About ten seconds of one core, so that several checkpoints are saved.
PATHS = 131_072
AS_ANY_USER = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}


def timing(workload: Workload, *flags: str, ranks: int = 1) -> Any:
    """That of the result, and the seconds of the whole launch. Each rank has one core."""
    launcher = ["mpiexec", "--bind-to", "none", "-n", str(ranks)] if ranks > 1 else []
    finished = execute([*launcher, *shoal_command(workload, *flags)], ranks, **AS_ANY_USER)
    return json.loads(finished.output)["timing"] | {"launch_s": finished.seconds}


def apart(workload: Workload) -> float:
    """The seconds of two processes that do half each and never meet: the machine's own limit."""
    half = shoal_command(replace(workload, paths=workload.paths // 2), "--threads", "1")
    with ThreadPoolExecutor(2) as pool:
        runs = list(pool.map(execute, [half, half], [2, 2]))
    return fmean(json.loads(run.output)["timing"]["simulate_s"] for run in runs)


def rank_ratios(ensemble: Workload, scan: Workload) -> Ratios:
    rounds = [(timing(ensemble), timing(ensemble, ranks=2), apart(ensemble)) for _ in range(PAIRS)]
    scans = [(timing(scan), timing(scan, ranks=2)) for _ in range(PAIRS)]
    rows = []
    for name, last in {"ensemble": rounds[-1][1], "scan": scans[-1][1]}.items():
        jobs, kilobytes = last["jobs"][1], last["message_bytes"] / 1000
        rows.append([name, str(jobs), f"{kilobytes:.0f}", f"{kilobytes / jobs:.0f}"])
    print_table(["Between two ranks", "Jobs", "kB in all", "kB for a job and its reply"], rows)
    work, launch = "simulate_s", "launch_s"
    return {
        "Two ranks / one": median(one[work] / two[work] for one, two, _ in rounds),
        "Two ranks / one, from the launch": median(a[launch] / b[launch] for a, b, _ in rounds),
        "Two unconnected processes / one": median(one[work] / alone for one, _, alone in rounds),
        "Two ranks / one, scan": median(one[work] / two[work] for one, two in scans),
    }


def checkpoint_ratios(ensemble: Workload) -> Ratios:
    saved = []

    def seconds_with_checkpoint() -> float:
        with tempfile.TemporaryDirectory(dir=BUILD) as folder:
            file = Path(folder) / "run.checkpoint"
            saved.append(
                timing(ensemble, "--checkpoint", str(file)) | {"bytes": file.stat().st_size}
            )
        return float(saved[-1]["launch_s"])

    ratio = paired(seconds_with_checkpoint, lambda: timing(ensemble)["launch_s"])
    print_table(["Checkpoint", "kB"], [["ensemble", f"{saved[-1]['bytes'] / 1000:.0f}"]])
    return {
        "Time with checkpoints / without": ratio,
        "Time spent saving them / all": median(t["checkpoint_s"] / t["launch_s"] for t in saved),
    }


def ratios(workloads: dict[str, Workload]) -> Ratios:
    ensemble = replace(workloads["invasion"], paths=PATHS)
    found = checkpoint_ratios(ensemble)
    if len(CORES) > 1 and (BUILD / "lib/libshoal_mpi.so").exists():
        found |= rank_ratios(ensemble, workloads["scan"])
    return found
