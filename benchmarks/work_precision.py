"""What each scheme costs for a given bias in the invasion model's mean prey."""

from pathlib import Path

import numpy as np
from harness import shoal
from matplotlib import pyplot, rc_context
from workloads import Workload

TARGET = 1e-4
STEPS = {"heun": [0.2, 0.1, 0.05, 0.02, 0.01, 0.005], "euler": [0.05, 0.01, 2e-3, 5e-4, 1e-4, 2e-5]}
COLOURS = {"heun": "#0072B2", "euler": "#D55E00"}
TIMED_PATH_STEPS = 2e8


def prey(invasion: Workload, scheme: str, dt: float) -> list[float]:
    """The model's noise is weak, so its bias is taken without noise, where one path shows it."""
    flags = "--set", "noise=0", "--paths", "1", "--scheme", scheme, "--dt", str(dt)
    return list(shoal(invasion, *flags)["series"]["x"]["mean"])


def microseconds_per_path(invasion: Workload, scheme: str, dt: float) -> float:
    paths = max(256, int(TIMED_PATH_STEPS * dt / invasion.saves) // 256 * 256)
    result = shoal(invasion, "--paths", str(paths), "--scheme", scheme, "--dt", str(dt))
    return float(1e6 * result["timing"]["simulate_s"] / paths)


def advantage(invasion: Workload, figure_file: Path) -> float:
    """Draws the plot, and returns how many times sooner the default scheme reaches the target."""
    truth = np.array(prey(invasion, "heun", 1e-4))
    figure, axes = pyplot.subplots(figsize=(5.5, 3.5), layout="constrained")
    cost_at_target = {}
    for scheme, steps in STEPS.items():
        biases = [np.abs(prey(invasion, scheme, dt) - truth).max() for dt in steps]
        costs = [microseconds_per_path(invasion, scheme, dt) for dt in steps]
        if not biases[-1] <= TARGET <= biases[0]:
            raise SystemExit(f"the steps for {scheme} do not bracket the target: {biases}")
        cost_at_target[scheme] = np.exp(np.interp(-np.log(TARGET), -np.log(biases), np.log(costs)))
        axes.loglog(costs, biases, "o-", color=COLOURS[scheme], label=scheme)
    axes.axhline(TARGET, color="grey", linestyle=":")
    axes.set(
        xlabel="microseconds for each path, on one core", ylabel="largest bias in the mean prey"
    )
    axes.legend()
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "shoal"}):
        figure.savefig(figure_file, metadata={"Date": None, "Creator": None})
    return float(cost_at_target["euler"] / cost_at_target["heun"])
