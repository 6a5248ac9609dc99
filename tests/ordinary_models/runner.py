"""One model's trial: draw it, give it to Shoal, and judge what comes back."""

import functools
import hashlib
import json
import os
import pickle
import subprocess
import tempfile
from dataclasses import asdict, dataclass, replace
from enum import StrEnum
from pathlib import Path

from . import families
from .case import Case, Twin
from .model import Model
from .verdict import Result, Standard


class Outcome(StrEnum):
    RIGHT = "right"
    # Wrong or without a result, but Shoal said so.
    WARNED = "warned"
    WRONG = "wrong"
    TIMED_OUT = "timed out"


@dataclass(frozen=True)
class Trial:
    index: int
    outcome: Outcome
    cpu_seconds: float = 0.0
    steps: int | None = None
    scheme: str | None = None
    bias: str | None = None
    worst_miss: str | None = None
    warning: str | None = None


@dataclass(frozen=True)
class Runner:
    shoal: Path
    seed: int
    tolerance: float | None
    timeout: float
    keep: Path | None
    cache: Path | None

    def trial(self, index: int) -> Trial:
        case = self._case(index)
        name = f"{index:03}-{families.family_of(index).__name__}"
        before = _cpu_seconds_of_children()
        with tempfile.TemporaryDirectory() as scratch:
            try:
                trial = self._judge(index, case, (self.keep or Path(scratch)) / name)
            except subprocess.TimeoutExpired:
                trial = Trial(index, Outcome.TIMED_OUT)
            except subprocess.CalledProcessError as failure:
                trial = _failed(index, failure)
        return replace(trial, cpu_seconds=_cpu_seconds_of_children() - before)

    def _judge(self, index: int, case: Case, stem: Path) -> Trial:
        standard = Standard(self.tolerance)
        if isinstance(case.judge, Twin):
            result = self._run(case.model, stem.with_suffix(".toml"))
            twin = self._run(case.judge.model, stem.with_suffix(".twin.toml"))
            comparisons = standard.against_twin(result, twin, case.judge.abundance)
            warnings = result["warnings"] + twin["warnings"]
        else:
            expected = json.dumps(asdict(case.judge), indent=2)
            stem.with_suffix(".expected.json").write_text(expected + "\n")
            result = self._run(case.model, stem.with_suffix(".toml"))
            comparisons = standard.against_answer(result, case.judge)
            warnings = result["warnings"]
        worst = max(comparisons, key=lambda comparison: comparison.miss)
        missed = Outcome.WARNED if warnings else Outcome.WRONG
        return Trial(
            index,
            Outcome.RIGHT if worst.miss <= 1 else missed,
            steps=result["run"]["steps"],
            scheme=result["run"]["scheme"],
            bias=result["bias"].get("status"),
            worst_miss=str(worst),
            warning=warnings[0] if warnings else None,
        )

    def _run(self, model: Model, file: Path) -> Result:
        file.write_text(model.toml())
        command = [str(self.shoal), "run", str(file), "--json"]
        if self.tolerance is not None:
            command += ["--tolerance", str(self.tolerance)]
        run = subprocess.run(
            command, capture_output=True, text=True, timeout=self.timeout, check=True
        )
        return json.loads(run.stdout)

    def _case(self, index: int) -> Case:
        if self.cache is None:
            return families.generate(self.seed, index)
        file = self.cache / f"{_generator_digest()}-{self.seed}-{index}.pickle"
        if file.exists():
            return pickle.loads(file.read_bytes())
        case = families.generate(self.seed, index)
        # Renaming keeps a half-written file from another run that shares the cache.
        partial = file.with_suffix(f".{os.getpid()}")
        partial.write_bytes(pickle.dumps(case))
        partial.replace(file)
        return case


def _failed(index: int, failure: subprocess.CalledProcessError) -> Trial:
    """A refusal with a message counts as a warning. A crash does not."""
    lines = [line for line in failure.stderr.splitlines() if not line.startswith("note:")]
    errors = [line for line in lines if line.startswith("error")] or lines
    if failure.returncode > 0 and errors:
        return Trial(index, Outcome.WARNED, warning=errors[0])
    return Trial(index, Outcome.WRONG, worst_miss=f"crashed with status {failure.returncode}")


@functools.cache
def _generator_digest() -> str:
    """A digest of the code that makes cases, so that a change to it outdates the cache."""
    package = Path(__file__).parent
    sources = [package / name for name in ("case.py", "draw.py", "model.py")]
    sources += sorted(package.glob("*/*.py"))
    return hashlib.sha256(b"".join(map(Path.read_bytes, sources))).hexdigest()[:12]


def _cpu_seconds_of_children() -> float:
    times = os.times()
    return times.children_user + times.children_system
