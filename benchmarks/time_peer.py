"""Times one peer on workloads and prints JSON. Each peer has a process of its own, on one core."""

import argparse
import importlib
import json
import time
from collections.abc import Callable

from answers import Answer, answer_of, require_agreement
from workloads import Floats, Workload, all_workloads

# The size of a peer's ensemble: enough to hide its overheads, while its arrays stay in the cache.
PATHS = {"gbm": 8192, "community": 512, "scan": 10_000}
USUAL_PATHS = 4096
SECONDS = 1.0


def seconds_for(run: Callable[[], Floats]) -> float:
    start = time.perf_counter()
    run()
    return time.perf_counter() - start


def measure(peer: str, workload: Workload, expected: Answer) -> dict[str, float] | None:
    module = importlib.import_module(f"peers.with_{peer}")
    paths = PATHS.get(workload.name, USUAL_PATHS)
    start = time.perf_counter()
    run = module.prepare(workload, paths)
    if run is None:
        return None
    ends = run()
    first = time.perf_counter() - start
    require_agreement(f"{peer} on {workload.name}", answer_of(workload, ends), expected)

    times = [seconds_for(run)]
    while sum(times) < SECONDS:
        times.append(seconds_for(run))
    return {"rate": paths * workload.steps / min(times), "compile_s": max(0, first - min(times))}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer")
    task = parser.add_mutually_exclusive_group(required=True)
    task.add_argument("--answers", type=json.loads, help="Shoal's answer for each workload to time")
    task.add_argument("--once", type=int, metavar="PATHS", help="only run the invasion model once")
    arguments = parser.parse_args()
    workloads = all_workloads()
    if arguments.once:
        module = importlib.import_module(f"peers.with_{arguments.peer}")
        print(module.prepare(workloads["invasion"], arguments.once)().mean())
        return
    answers = arguments.answers.items()
    print(json.dumps({name: measure(arguments.peer, workloads[name], a) for name, a in answers}))


if __name__ == "__main__":
    main()
