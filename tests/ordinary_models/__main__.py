"""Run Shoal on generated models, and count its right, warned and silently wrong results."""

import argparse
import shutil
import sys
import textwrap
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from .families import family_of
from .runner import Outcome, Runner, Trial

# With the default seed, these take few steps and call on every kind of judge.
QUICK = (11, 15, 21, 32, 34, 38, 96, 108, 112, 140, 246, 283)

FEWEST_RIGHT = 0.90
# Of the right results, since needless warnings teach users to ignore all of them.
MOST_FALSE_ALARMS = 0.05


def main() -> int:
    options = _parser().parse_args()
    indices = options.only or range(options.first, options.first + options.count)
    for folder in filter(None, (options.keep, options.cache)):
        folder.mkdir(parents=True, exist_ok=True)
    runner = Runner(
        options.shoal,
        options.seed,
        options.tolerance,
        options.timeout,
        options.keep,
        options.cache,
    )
    trials = []
    print(_row("model", "family", "outcome", "cpu s", "steps", "scheme", "bias", "worst miss"))
    with ProcessPoolExecutor(options.jobs) as pool:
        for trial in pool.map(runner.trial, indices):
            print(_describe(trial), flush=True)
            trials.append(trial)
    return 0 if _summarize(trials) else 1


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m tests.ordinary_models",
        description=__doc__,
        epilog="A miss is a multiple of the error allowed: five standard errors plus 0.1%.",
    )
    add = parser.add_argument
    add("--shoal", type=_program, required=True, metavar="PATH", help="the program to test")
    add("--count", type=_positive, default=300, metavar="N", help="how many models (300)")
    add("--first", type=int, default=0, metavar="I", help="the first model's index (0)")
    subset = parser.add_mutually_exclusive_group().add_argument
    subset("--only", type=_indices, metavar="I,J", help="just these models")
    subset("--quick", action="store_const", const=QUICK, dest="only", help="a dozen cheap models")
    add("--seed", type=int, default=1, metavar="N", help="the generator's seed (1)")
    add("--tolerance", type=float, metavar="R", help="pass this to Shoal, and hold it to that")
    add("--jobs", type=_positive, default=1, metavar="N", help="how many models at once (1)")
    add("--timeout", type=float, default=120, metavar="S", help="seconds for each run (120)")
    add("--keep", type=Path, metavar="DIR", help="leave the models and their answers here")
    add("--cache", type=Path, metavar="DIR", help="keep the judges' answers here for later runs")
    return parser


def _program(text: str) -> Path:
    if not (found := shutil.which(text)):
        raise argparse.ArgumentTypeError(f"{text} is not a program")
    return Path(found).absolute()


def _positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def _indices(text: str) -> list[int]:
    return [int(index) for index in text.split(",")]


def _row(*cells: object) -> str:
    texts = ("-" if cell is None else str(cell) for cell in cells)
    return "{:>5} {:<20} {:<9} {:>6} {:>8} {:<8} {:<10} {}".format(*texts)


def _describe(trial: Trial) -> str:
    row = _row(
        trial.index,
        family_of(trial.index).__name__,
        trial.outcome,
        f"{trial.cpu_seconds:.1f}",
        trial.steps,
        trial.scheme,
        trial.bias,
        trial.worst_miss,
    )
    return f"{row} | {textwrap.shorten(trial.warning, 90)}" if trial.warning else row


def _summarize(trials: list[Trial]) -> bool:
    """Print the totals, and return whether they pass."""
    counts = Counter(trial.outcome for trial in trials)
    right = counts[Outcome.RIGHT]
    false_alarms = sum(trial.outcome is Outcome.RIGHT and bool(trial.warning) for trial in trials)
    print(
        f"\n{len(trials)} models in {sum(trial.cpu_seconds for trial in trials):.0f} CPU seconds: "
        f"{right} right ({false_alarms} of them with a warning), {counts[Outcome.WARNED]} warned, "
        f"{counts[Outcome.WRONG]} silently wrong, {counts[Outcome.TIMED_OUT]} timed out"
    )
    faults = []
    for outcome in (Outcome.WRONG, Outcome.TIMED_OUT):
        if indices := [str(trial.index) for trial in trials if trial.outcome is outcome]:
            faults.append(f"{outcome}: {','.join(indices)}")
    if right < FEWEST_RIGHT * len(trials):
        faults.append(f"under {FEWEST_RIGHT:.0%} are right")
    if false_alarms > MOST_FALSE_ALARMS * right:
        faults.append(f"over {MOST_FALSE_ALARMS:.0%} of the right results warn")
    for fault in faults:
        print(f"FAILED, {fault}")
    return not faults


if __name__ == "__main__":
    sys.exit(main())
