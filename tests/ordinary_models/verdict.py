"""How far Shoal's statistics are from the right ones, against what they are allowed."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from .case import JUDGED_SAVES, Answer
from .judges.closed_forms import LARGEST_KURTOSIS
from .model import SAVES

# The JSON document of `shoal run`.
Result = dict[str, Any]

STANDARD_ERRORS = 5
# Of a mean or a variance, and in absolute terms of a probability.
SLACK = 1e-3
# Of a series' largest size, so that a value which has all but vanished needs no exact digits.
FLOOR = 1e-6


@dataclass(frozen=True)
class Comparison:
    statistic: str
    save: int
    found: float
    expected: float
    allowed: float

    @property
    def miss(self) -> float:
        """The error as a multiple of what is allowed. An undefined statistic is infinitely off."""
        error = abs(self.found - self.expected)
        if error == 0:
            return 0.0
        return error / self.allowed if self.allowed > 0 and not math.isnan(error) else math.inf

    def __str__(self) -> str:
        where = f"{self.statistic} at {100 * self.save // SAVES}%"
        return f"{self.miss:.2g}x ({where}: {self.found:.6g} for {self.expected:.6g})"


@dataclass(frozen=True)
class _Sample:
    """What a run reports of a series at a saved time."""

    mean: float
    mean_se: float
    variance: float
    kurtosis: float

    @classmethod
    def of(cls, result: Result, series: str, save: int, unit: float = 1) -> "_Sample":
        def read(name: str) -> float:
            value = result["series"][series][name][save]
            return math.nan if value is None else value

        return cls(
            read("mean") / unit,
            read("mean_se") / unit,
            read("variance") / unit**2,
            read("kurtosis"),
        )


@dataclass(frozen=True)
class Standard:
    """With `--tolerance`, only what it promises is judged: means and probabilities at t_end."""

    tolerance: float | None

    def against_answer(self, result: Result, answer: Answer) -> Iterator[Comparison]:
        paths = result["run"]["paths"]
        for true in answer.moments:
            if not self._judges(true.save):
                continue
            name, save = true.series, true.save
            sample = _Sample.of(result, name, save)
            floor = FLOOR * answer.size(name)
            # The true spread, where it is known, denies a run that blows up a wide interval.
            if true.variance is None:
                sd, error = math.sqrt(sample.variance), sample.mean_se
            else:
                sd = math.sqrt(max(true.variance, 0))
                error = sd / math.sqrt(paths)
            allowed = _allowance(true.mean, error) + floor + self._promise(true.mean, sd)
            yield Comparison(f"mean {name}", save, sample.mean, true.mean, allowed)
            if true.variance and self.tolerance is None:
                error = _variance_error(true.variance, true.kurtosis or sample.kurtosis, paths)
                allowed = _allowance(true.variance, error) + floor**2
                yield Comparison(f"variance {name}", save, sample.variance, true.variance, allowed)
        for risk in answer.risks:
            if self._judges(risk.save):
                found = _probability(result, risk.condition, risk.save)
                allowed = self._probability_allowance(risk.probability, paths)
                yield Comparison(
                    f"risk {risk.condition}", risk.save, found, risk.probability, allowed
                )

    def against_twin(self, result: Result, twin: Result, abundance: float) -> Iterator[Comparison]:
        """Either run may err, so their errors and their promises both add up."""
        paths, twin_paths = result["run"]["paths"], twin["run"]["paths"]
        for save in filter(self._judges, JUDGED_SAVES):
            for name, series in result["series"].items():
                a, b = _Sample.of(result, name, save), _Sample.of(twin, name, save, abundance)
                floor = FLOOR * max(abs(mean or 0) for mean in series["mean"])
                allowed = _allowance(b.mean, math.hypot(a.mean_se, b.mean_se)) + floor
                allowed += 2 * self._promise(b.mean, math.sqrt(b.variance))
                yield Comparison(f"mean {name}", save, a.mean, b.mean, allowed)
                if self.tolerance is None and max(a.kurtosis, b.kurtosis) <= LARGEST_KURTOSIS:
                    error = math.hypot(
                        _variance_error(a.variance, a.kurtosis, paths),
                        _variance_error(b.variance, b.kurtosis, twin_paths),
                    )
                    allowed = _allowance(b.variance, error) + floor**2
                    yield Comparison(f"variance {name}", save, a.variance, b.variance, allowed)
            for name in result["extinction"]:
                p, q = _probability(result, name, save), _probability(twin, name, save)
                effective_paths = 1 / (1 / paths + 1 / twin_paths)
                allowed = self._probability_allowance((p + q) / 2, effective_paths)
                yield Comparison(f"risk {name}", save, p, q, allowed + (self.tolerance or 0))

    def _judges(self, save: int) -> bool:
        return self.tolerance is None or save == SAVES

    def _promise(self, mean: float, sd: float) -> float:
        return self.tolerance * max(abs(mean), sd) if self.tolerance else 0.0

    def _probability_allowance(self, probability: float, paths: float) -> float:
        error = math.sqrt(max(probability * (1 - probability), 0) / paths)
        return STANDARD_ERRORS * error + SLACK + (self.tolerance or 0)


def _allowance(expected: float, standard_error: float) -> float:
    return STANDARD_ERRORS * standard_error + SLACK * abs(expected)


def _variance_error(variance: float, kurtosis: float, paths: int) -> float:
    # A sample with no spread has no kurtosis, and one that blows up has any.
    kurtosis = 3 if math.isnan(kurtosis) else min(kurtosis, LARGEST_KURTOSIS)
    return variance * math.sqrt((kurtosis - (paths - 3) / (paths - 1)) / paths)


def _probability(result: Result, condition: str, save: int) -> float:
    return result["extinction"][condition]["probability"][save]
