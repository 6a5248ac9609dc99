"""Runs one peer in a process of its own, which times a workload whenever it is asked to."""

import argparse
import importlib
import json
import sys
import time
from collections.abc import Callable

from answers import Answer, answer_of, mean_of, require_agreement
from numpy.typing import ArrayLike
from workloads import all_workloads, shipped_workloads

# The size of a peer's ensemble: enough to hide its overheads, while its arrays stay in the cache.
PATHS = {"gbm": 8192, "community": 512, "scan": 8192}
USUAL_PATHS = 4096
SECONDS = 0.3


def prepare(peer: str, name: str, expected: Answer) -> Callable[[], float] | None:
    """Checks the peer's answer, and returns a function that measures its paths a second."""
    module = importlib.import_module(f"peers.with_{peer}")
    run: Callable[[], ArrayLike] | None
    if shipped := shipped_workloads().get(name):
        paths, simulate = shipped.peer_paths, module.SHIPPED.get(name)
        run = (lambda: simulate(paths)) if simulate else None
    else:
        paths = PATHS.get(name, USUAL_PATHS)
        run = module.prepare(all_workloads()[name], paths)
    if run is None:
        return None
    found = mean_of(run()) if shipped else answer_of(all_workloads()[name], run())
    require_agreement(f"{peer} on {name}", found, expected)

    def rate() -> float:
        start, runs = time.perf_counter(), 0
        while time.perf_counter() - start < SECONDS:
            run()
            runs += 1
        return runs * paths / (time.perf_counter() - start)

    return rate


def serve(peer: str) -> None:
    """Each line in is a workload's name and Shoal's answer. Each line out is a rate, or null."""
    timers = {}
    for line in sys.stdin:
        name, expected = json.loads(line)
        if name not in timers:
            timers[name] = prepare(peer, name, expected)
        timer = timers[name]
        print(json.dumps(timer() if timer else None), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer")
    parser.add_argument("--once", type=int, metavar="PATHS", help="only run the invasion model")
    arguments = parser.parse_args()
    if arguments.once:
        module = importlib.import_module(f"peers.with_{arguments.peer}")
        print(module.prepare(all_workloads()["invasion"], arguments.once)().mean())
    else:
        serve(arguments.peer)


if __name__ == "__main__":
    main()
