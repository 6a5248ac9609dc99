"""Shoal and its peers on every workload, on one core."""

import json
from statistics import fmean

from answers import Answer, answer_of
from harness import TIME_PEER, execute, print_table, shoal, shoal_rate
from workloads import Workload

PEERS = {"jax": "JAX scan", "diffrax": "Diffrax", "numba": "Numba", "numpy": "NumPy", "cpp": "C++"}


def measure_shoal(workload: Workload) -> tuple[float, Answer]:
    if workload.points == 1:
        sample = shoal(workload, "--paths", "8192", "--keep", "8192", "--save-every", "1000")
        paths = next(iter(sample["sample_paths"].values()))
        return shoal_rate(workload), answer_of(workload, [path[-1] for path in paths])
    scan = shoal(workload)
    prey = [point["series"]["x"] for point in scan["points"]]
    # The points share their random numbers, so their errors do not average out.
    mean = fmean(x["mean"][-1] for x in prey), fmean(x["mean_se"][-1] for x in prey)
    return workload.path_steps / scan["timing"]["simulate_s"], {"mean": mean}


def compare(workloads: dict[str, Workload]) -> dict[str, float]:
    """Prints the tables, and returns Shoal's rates."""
    rates, answers = {}, {}
    for name, workload in workloads.items():
        rates[name], answers[name] = measure_shoal(workload)
    peers = [
        json.loads(execute([*TIME_PEER, p, "--answers", json.dumps(answers)]).output) for p in PEERS
    ]

    def cells(name: str, key: str, scale: float) -> list[str]:
        return [f"{peer[name][key] * scale:.3g}" if peer[name] else "-" for peer in peers]

    def lead(name: str) -> str:
        return f"{rates[name] / max(peer[name]['rate'] for peer in peers if peer[name]):.1f}"

    print_table(
        ["Million path-steps a second", "Shoal", *PEERS.values(), "Shoal / fastest peer"],
        (
            [name, f"{rates[name] / 1e6:.3g}", *cells(name, "rate", 1e-6), lead(name)]
            for name in rates
        ),
    )
    print_table(
        ["Seconds to compile", *PEERS.values()],
        ([name, *cells(name, "compile_s", 1)] for name in rates),
    )
    return rates
