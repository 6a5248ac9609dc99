"""What splitting saves on a probability of one in a billion."""

import json
from math import erfc, exp, log, sqrt
from typing import Any

from harness import SHOAL, execute, print_table
from workloads import ROOT

THRESHOLD = 0.73
PARTICLES = 10_000
PLAIN_PATHS = 2_000_000


def exact_risk() -> float:
    """First passage of ln N, a Brownian motion with the example's drift and variance."""
    drift, variance, years = 0.02134, 0.01305, 100
    distance, spread = log(99 / THRESHOLD), sqrt(2 * variance * years)
    mirrored = exp(-2 * drift * distance / variance) * erfc((distance - drift * years) / spread)
    return (erfc((distance + drift * years) / spread) + mirrored) / 2


def grizzlies(*flags: str) -> Any:
    command = [SHOAL, "run", str(ROOT / "examples/grizzly.toml"), "--backend", "cpu"]
    command += ["--set", f"threshold={THRESHOLD}", "--save-every", "100", "--no-pilot"]
    return json.loads(execute([*command, "--json", "--quiet", *flags]).output)


def advantage() -> float:
    """The time that plain paths would need for an interval of 10%, over that of splitting."""
    risk = exact_risk()
    rare = grizzlies("--rare", "bears", "--paths", str(PARTICLES))
    curve = rare["extinction"]["bears"]
    estimate, high = curve["probability"][-1], curve["high"][-1]
    if abs(estimate / risk - 1) > 0.1 or high > 1.1 * estimate:
        raise SystemExit(f"splitting gave {estimate} (up to {high}) for {risk}")
    seconds = rare["timing"]["pilot_s"] + rare["timing"]["simulate_s"]
    per_path = grizzlies("--paths", str(PLAIN_PATHS))["timing"]["simulate_s"] / PLAIN_PATHS
    plain_seconds = per_path * (1.96 / 0.1) ** 2 / risk
    figures = [risk, estimate, high / estimate - 1, seconds, plain_seconds]
    print_table(
        ["Exact", "Splitting", "Relative half-width", "Seconds", "Seconds for plain paths"],
        [[f"{figure:.3g}" for figure in figures]],
    )
    return float(plain_seconds / seconds)
