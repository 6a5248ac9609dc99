"""Finds literals in the repository's files, and compares them with recomputed values."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
NUMBER = r"(?<![\d.-])(-?\d+(?:\.\d+)?(?:e-?\d+)?)(?!\d|\.\d)"
# Some literals have all 17 digits, and the last of those depend on the linear algebra library.
RELATIVE_ROUNDING = 1e-13


@dataclass(frozen=True)
class Estimate:
    """A simulated value. It takes two literals: a mean and its standard error."""

    mean: float
    error: float


@dataclass(frozen=True)
class Prefix:
    """A value whose literal is cut off, not rounded, because a test seeks it in longer output."""

    value: float


Value = float | Estimate | Prefix


class Claim:
    """Wherever `text` occurs in `file`, the literals at its `#` signs are these values.

    It must occur at least once. Spaces in it match any white space, and `...` skips text.
    """

    def __init__(self, file: str, text: str, *values: Value) -> None:
        self.file = file
        self.text = text
        self.values = values
        literals = sum(2 if isinstance(value, Estimate) else 1 for value in values)
        if text.count("#") != literals:
            raise ValueError(f"{text!r} needs {literals} # signs")


def compare(claim: Claim) -> Iterator[tuple[bool, str]]:
    """Whether each literal agrees with its value, and a line that shows both."""
    source = (ROOT / claim.file).read_text(encoding="utf-8").replace("\N{MINUS SIGN}", "-")
    matches = list(re.finditer(_pattern(claim.text), source, re.DOTALL))
    if not matches:
        yield False, f"{claim.file} does not contain: {claim.text}"
    for match in matches:
        groups = iter(range(1, len(match.groups()) + 1))
        for value in claim.values:
            group = next(groups)
            literal = match[group]
            if isinstance(value, Estimate):
                error = match[next(groups)]
                allowed = 4 * math.hypot(value.error, float(error))
                agrees = abs(value.mean - float(literal)) <= allowed
                shown = f"{literal} +- {error}, simulated {value.mean:.6g} +- {value.error:.2g}"
            elif isinstance(value, Prefix):
                agrees = f"{value.value:.15f}".startswith(literal)
                shown = f"{literal}..., computed {value.value:.15g}"
            else:
                half_digit = 10.0 ** int(Decimal(literal).as_tuple().exponent) / 2
                agrees = abs(value - float(literal)) <= half_digit + RELATIVE_ROUNDING * abs(value)
                shown = f"{literal}, computed {value:.15g}"
            line = source.count("\n", 0, match.start(group)) + 1
            yield bool(agrees), f"{claim.file}:{line}: {shown}"


def _pattern(text: str) -> str:
    special = {"#": NUMBER, " ": r"\s*", "...": ".*?"}
    return "".join(special.get(part, re.escape(part)) for part in re.split(r"(#| |\.\.\.)", text))


def slots(count: int, separator: str = ", ") -> str:
    """The text of a row of that many literals."""
    return separator.join("#" * count)
