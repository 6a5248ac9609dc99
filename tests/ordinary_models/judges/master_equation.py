"""The exact distribution of a small model of random events."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.integrate import solve_ivp

from ..case import JUDGED_SAVES, Answer, Risk, UnreliableError
from ..model import Impulse, Model
from .closed_forms import of_distribution
from .expressions import Function, function
from .timeline import Piece, pieces

Array = NDArray[np.float64]
State = tuple[float, ...]

# The probability that may leak past the largest count, or be lost by the solver.
MOST_LOST = 1e-7


@dataclass(frozen=True)
class Event:
    """An event whose rate is a function of the states, times a `season` that is one of t."""

    rate: str
    change: dict[str, int]
    season: str | None = None

    def impulse(self) -> Impulse:
        rate = f"{self.season}*{self.rate}" if self.season else self.rate
        steps = self.change.items()
        return Impulse("rate", rate, {name: f"{name} {step:+d}" for name, step in steps})


def solve(
    model: Model, events: Sequence[Event], largest: int, jumps: Sequence[float] = ()
) -> Answer:
    """Kolmogorov's forward equation, on the reachable states with no count above `largest`.

    An extinction condition must go on holding once it has held.
    """
    states, generators = _generators(model, events, largest)
    seasons = function(model, (event.season or "1" for event in events))

    def flow(t: float, probabilities: Array, piece: Piece) -> Array:
        flows = (generators @ probabilities).reshape(len(events), -1)
        return np.dot(seasons(piece.inside(t), states[0]), flows)

    conditions = function(model, model.extinction.values())
    extinct = np.array([conditions(0, state) for state in states], dtype=bool)
    counts = np.array(states, dtype=float)
    probabilities = np.zeros(len(states))
    probabilities[0] = 1
    answer = Answer(sizes=dict(model.initial))
    for piece in pieces(model, jumps):
        span = (piece.start, piece.end)
        solution = solve_ivp(flow, span, probabilities, args=(piece,), rtol=1e-7, atol=1e-12)
        probabilities = solution.y[:, -1]
        if not solution.success or abs(1 - probabilities.sum()) > MOST_LOST:
            raise UnreliableError("probability was lost")
        if piece.save in JUDGED_SAVES:
            for name, values in zip(model.initial, counts.T, strict=True):
                answer.moments.extend(of_distribution(name, piece.save, values, probabilities))
            for name, holds in zip(model.extinction, extinct.T, strict=True):
                answer.risks.append(Risk(name, piece.save, float(probabilities[holds].sum())))
    return answer


def _generators(
    model: Model, events: Sequence[Event], largest: int
) -> tuple[list[State], sparse.csr_array]:
    """The states, the initial one first, and the events' transposed generators in one stack."""
    rates = [function(model, [event.rate]) for event in events]
    changes = [[event.change.get(name, 0) for name in model.initial] for event in events]
    states = [tuple(model.initial.values())]
    numbers = {states[0]: 0}
    entries = []
    # The list grows as the search finds new states.
    for source, state in enumerate(states):
        for event, (rate_function, change) in enumerate(zip(rates, changes, strict=True)):
            rate = _rate(rate_function, state)
            if rate <= 0:
                continue
            entries.append((event, source, source, -rate))
            target = tuple(count + step for count, step in zip(state, change, strict=True))
            if max(target) <= largest:
                if target not in numbers:
                    numbers[target] = len(states)
                    states.append(target)
                entries.append((event, numbers[target], source, rate))
    blocks, rows, columns, values = map(np.array, zip(*entries, strict=True))
    size = len(states)
    stack = (values, (blocks * size + rows, columns))
    return states, sparse.csr_array(stack, shape=(len(events) * size, size))


def _rate(rate: Function, state: State) -> float:
    try:
        return rate(0, state)[0]
    except ZeroDivisionError:
        # Frequency-dependent transmission is 0/0 in an empty group, where nothing happens.
        return 0.0
