"""Shoal and its peers in turns, on one core."""

import json
import subprocess
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from dataclasses import dataclass
from statistics import fmean, median

from answers import Answer, answer_of
from harness import PAIRS, TIME_PEER, as_shipped, paths_a_second, pinned, print_table, shoal
from workloads import Shipped, Workload, all_workloads, shipped_workloads

STEPPERS = {
    "jax": "JAX scan",
    "diffrax": "Diffrax",
    "numba": "Numba",
    "numpy": "NumPy",
    "cpp": "C++",
}
LOOPS = {"numpy": "NumPy", "numba": "Numba", "rebop": "rebop"}


@dataclass(frozen=True)
class Contest:
    name: str
    answer: Answer
    shoal_rate: Callable[[], float]  # In paths a second.


def with_euler(workload: Workload) -> Contest:
    def rate() -> float:
        return float(workload.points * workload.paths / shoal(workload)["timing"]["simulate_s"])

    if workload.points == 1:
        sample = shoal(workload, "--paths", "8192", "--keep", "8192", "--save-every", "1000")
        paths = next(iter(sample["sample_paths"].values()))
        return Contest(workload.name, answer_of(workload, [path[-1] for path in paths]), rate)
    prey = [point["series"]["x"] for point in shoal(workload)["points"]]
    # The points share their random numbers, so their errors do not average out.
    mean = fmean(x["mean"][-1] for x in prey), fmean(x["mean_se"][-1] for x in prey)
    return Contest(workload.name, {"mean": mean}, rate)


def with_own_settings(workload: Shipped) -> Contest:
    def rate() -> float:
        return paths_a_second(as_shipped(workload.model, "--no-pilot"))

    first = next(iter(as_shipped(workload.model, "--no-pilot")["series"].values()))
    return Contest(workload.name, {"mean": (first["mean"][-1], first["mean_se"][-1])}, rate)


def peer_rate(peer: subprocess.Popen[str], contest: Contest) -> float | None:
    assert peer.stdin and peer.stdout
    print(json.dumps([contest.name, contest.answer]), file=peer.stdin, flush=True)
    if reply := peer.stdout.readline():
        return json.loads(reply)
    raise SystemExit(f"a peer failed on {contest.name}")


def row_for(contest: Contest, peers: list[subprocess.Popen[str]]) -> list[str]:
    """Shoal's time for a path, and how many times as fast it is as each peer."""
    able = [peer for peer in peers if peer_rate(peer, contest)]
    own = []
    leads: dict[subprocess.Popen[str], list[float]] = {peer: [] for peer in able}
    for _ in range(PAIRS):
        own.append(contest.shoal_rate())
        for peer in able:
            leads[peer].append(own[-1] / (peer_rate(peer, contest) or 0))
    cells = [f"{median(leads[peer]):.1f}" if peer in able else "-" for peer in peers]
    return [contest.name, f"{1e6 / median(own):.3g}", *cells]


def hold(contests: Iterable[Contest], names: dict[str, str]) -> None:
    with ExitStack() as stack:
        pipe = subprocess.PIPE
        peers = [
            stack.enter_context(
                subprocess.Popen(pinned([*TIME_PEER, name]), stdin=pipe, stdout=pipe, text=True)
            )
            for name in names
        ]
        rows = [row_for(contest, peers) for contest in contests]
    print_table(["Shoal's lead over", "Shoal's µs a path", *names.values()], rows)


def compare_steps() -> None:
    hold(map(with_euler, all_workloads().values()), STEPPERS)


def compare_shipped() -> None:
    hold(map(with_own_settings, shipped_workloads().values()), LOOPS)
