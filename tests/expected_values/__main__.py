"""Prints each constant beside its recomputed value, and fails if any disagree."""

import argparse
import sys
from itertools import chain

from . import (
    cases,
    closed_forms,
    food_web,
    gompertz,
    harrison,
    invasion,
    invasion_rates,
    simulated,
    stiff,
)
from .claim import compare

QUICK_PATHS = 16_000
FULL_PATHS = 400_000


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m tests.expected_values", description=__doc__)
    parser.add_argument(
        "--full",
        action="store_true",
        help=f"simulate {FULL_PATHS:,} paths of each model instead of {QUICK_PATHS:,}",
    )
    paths = FULL_PATHS if parser.parse_args().full else QUICK_PATHS

    exact = (closed_forms, stiff, cases, food_web, gompertz, harrison, invasion, invasion_rates)
    verdicts = []
    for claim in chain(*(subject.claims() for subject in exact), simulated.claims(paths)):
        for agrees, report in compare(claim):
            print("ok   " if agrees else "WRONG", report, flush=True)
            verdicts.append(agrees)
    print(f"{sum(verdicts)} of {len(verdicts)} constants agree.")
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
