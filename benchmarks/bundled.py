"""Every bundled example with default flags, on one core."""

from statistics import median

from harness import REPEATS, as_shipped, print_table
from workloads import ROOT


def time_all() -> None:
    rows = []
    for model in sorted((ROOT / "examples").glob("*.toml")):
        # The first run compiles.
        results = [as_shipped(model) for _ in range(REPEATS)]
        paths = results[0]["run"]["paths"]
        seconds = median(result["timing"]["simulate_s"] for result in results)
        pilot = min(result["timing"]["pilot_s"] for result in results)
        rows.append([model.stem, f"{paths:,}", f"{seconds:.2f}", f"{pilot:.2f}"])
    print_table(["Example", "Paths", "Seconds to simulate", "Seconds for the bias check"], rows)
