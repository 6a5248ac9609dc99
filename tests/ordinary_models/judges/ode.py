"""Models without noise, and closed moment equations, integrated by LSODA."""

import math
import re
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import ODEintWarning, odeint, solve_ivp

from ..case import JUDGED_SAVES, Answer, Moments, Risk, UnreliableError
from ..model import SAVES, Impulse, Model
from .expressions import function
from .timeline import Piece, periodic, pieces

Array = NDArray[np.float64]

# A model that needs more evaluations of its drift is drawn again, which keeps the judge quick.
MOST_EVALUATIONS = 600_000
# A path that comes this close to an extinction level, relative to it, has no certain fate.
GRAZING = 0.02
# The check perturbs the drift by a few roundings of single precision, Shoal's default.
PERTURBATION = 2e-7


def without_noise(model: Model, jumps: Sequence[float] = ()) -> Answer:
    """The path of a model's drift and impulses. Its coefficients may jump only at `jumps`.

    The answer must survive a looser tolerance and a slightly different drift. That rules out
    chaos, and whatever else no simulator could be asked to reproduce.
    """
    path = _Integration(model, tolerance=1e-10, perturbation=0).run(jumps)
    check = _Integration(model, tolerance=1e-9, perturbation=PERTURBATION).run(jumps)
    sizes = np.abs(path.states).max(axis=0)
    judged = list(JUDGED_SAVES)
    gap = np.abs(path.states - check.states)[judged]
    if not np.all(gap <= 1e-4 * np.abs(path.states[judged]) + 1e-7 * sizes):
        raise UnreliableError("the path is ill-conditioned")
    return Answer(
        [
            Moments(name, save, float(path.states[save, column]), variance=0.0)
            for column, name in enumerate(model.initial)
            for save in JUDGED_SAVES
        ],
        [
            Risk(name, save, float(model.saved_time(save) > surely))
            for name, (possibly, surely) in path.extinctions.items()
            for save in JUDGED_SAVES
            if not possibly <= model.saved_time(save) <= surely
        ],
        dict(zip(model.initial, sizes.tolist(), strict=True)),
    )


def closed_moments(
    model: Model,
    second_moments: dict[str, str],
    jumps: Sequence[float] = (),
    impulses: tuple[Impulse, ...] = (),
) -> Answer:
    """The means and variances of a linear model, whose means follow its drift.

    `second_moments` holds the derivative of `var_x` for each state x, and of any covariance that
    those need. `impulses` are the model's own, as they act on the moments.
    """
    system = replace(
        model,
        variables=model.variables | dict.fromkeys(second_moments, 0.0),
        drift=model.drift | second_moments,
        impulses=impulses,
    )
    path = without_noise(system, jumps)
    value = {(moments.series, moments.save): moments.mean for moments in path.moments}
    return Answer(
        [
            Moments(name, save, value[name, save], value[f"var_{name}", save])
            for name in model.initial
            for save in JUDGED_SAVES
        ],
        sizes={name: path.sizes[name] for name in model.initial},
    )


def with_quota(
    model: Model, stock: str, quota: str, inflow: str, jumps: Sequence[float] = ()
) -> Answer:
    """The path of a model that defines `take` as `if(stock > 0, quota, 0)`.

    An empty stock slides along 0, and yields only its inflow. This is Filippov's solution, which
    a solver finds once the sliding is a mode of its own.
    """
    sliding = replace(
        model,
        variables=model.variables | {"empty": 0.0},
        define=model.define | {"take": f"if(empty, min({quota}, {inflow}), {quota})"},
        impulses=(
            Impulse("when", f"{stock} < 0 and empty == 0", {stock: "0", "empty": "1"}),
            Impulse("when", f"{stock} > 1e-6 and empty == 1", {"empty": "0"}),
        ),
    )
    path = without_noise(sliding, jumps)
    return replace(path, moments=[moments for moments in path.moments if moments.series != "empty"])


@dataclass(frozen=True)
class _Path:
    # A row for each saved time, from before its impulses.
    states: Array
    # When each condition first came within GRAZING of its level, and when it was that far beyond.
    extinctions: dict[str, tuple[float, float]]


class _Crossing:
    """An event for `solve_ivp`: `a < b` or `a > b` turns true, while a guard after `and` holds."""

    direction = 1

    def __init__(self, model: Model, condition: str, *, terminal: bool, margin: float = 0) -> None:
        comparison, _, guard = condition.partition(" and ")
        left, relation, right = re.split(r" ([<>])=? ", comparison)
        self.terminal = terminal
        self.first_time = math.inf
        self._sign = 1 if relation == ">" else -1
        self._margin = margin
        self._parts = function(model, [left, right, guard or "True"])

    def __call__(self, t: float, states: Array) -> float:
        left, right, guard = self._parts(t, states.tolist())
        return self._sign * (left - right) - self._margin * abs(right) if guard else -1.0


class _Integration:
    def __init__(self, model: Model, tolerance: float, perturbation: float) -> None:
        self._model = model
        self._drift = function(model, (model.drift.get(name, "0") for name in model.initial))
        self._factors = 1 + perturbation * (-1.0) ** np.arange(len(model.initial))
        # An epidemic's trough is many decades deep, and its depth times the next outbreak.
        self._tolerances = {
            "rtol": tolerance,
            "atol": 1e-8 * tolerance * max(map(abs, model.initial.values())),
        }
        self._evaluations = 0
        self._timed: list[tuple[float, Impulse]] = []
        self._triggered: dict[_Crossing, Impulse] = {}
        for impulse in model.impulses:
            self._add(impulse)
        self._levels = {
            name: [
                _Crossing(model, condition, terminal=False, margin=margin)
                for margin in (-GRAZING, GRAZING)
            ]
            for name, condition in model.extinction.items()
        }
        self._crossings = [*self._triggered, *(c for pair in self._levels.values() for c in pair)]

    def run(self, jumps: Sequence[float]) -> _Path:
        states = np.array(list(self._model.initial.values()), dtype=float)
        if any(crossing(0, states) >= 0 for crossing in self._crossings):
            raise UnreliableError("a condition holds from the start")
        saved = np.tile(states, (SAVES + 1, 1))
        for piece in pieces(self._model, [*jumps, *(t for t, _ in self._timed)]):
            try:
                states = self._advance(piece, states)
            except (ArithmeticError, ValueError, ODEintWarning) as error:
                raise UnreliableError("the solver failed") from error
            if piece.save is not None:
                saved[piece.save] = states
            for t, impulse in self._timed:
                if piece.ends_at(t):
                    states = self._apply(impulse, t, states)
        levels = self._levels.items()
        return _Path(
            saved, {name: (near.first_time, far.first_time) for name, (near, far) in levels}
        )

    def _add(self, impulse: Impulse) -> None:
        parameters = self._model.parameters
        if impulse.trigger == "every":
            period = parameters[impulse.expression]
            self._timed += [(t, impulse) for t in periodic(period, self._model.t_end, period)]
        elif date := re.fullmatch(r"t [>=]= (\w+)", impulse.expression):
            self._timed.append((parameters[date[1]], impulse))
        else:
            self._triggered[_Crossing(self._model, impulse.expression, terminal=True)] = impulse

    def _advance(self, piece: Piece, states: Array) -> Array:
        drift = self._drift_within(piece)
        if not self._crossings:
            # odeint finds no events, but is several times faster than solve_ivp.
            with warnings.catch_warnings(action="error", category=ODEintWarning):
                span = [piece.start, piece.end]
                return odeint(
                    drift, states, span, tfirst=True, mxstep=MOST_EVALUATIONS, **self._tolerances
                )[-1]
        t = piece.start
        while t < piece.end:
            solution = solve_ivp(
                drift, (t, piece.end), states, "LSODA", events=self._crossings, **self._tolerances
            )
            if not solution.success:
                raise UnreliableError(solution.message)
            t, states = solution.t[-1], solution.y[:, -1]
            for crossing, times in zip(self._crossings, solution.t_events, strict=True):
                if len(times):
                    crossing.first_time = min(crossing.first_time, times[0])
                    if crossing.terminal:
                        states = self._apply(self._triggered[crossing], t, states)
        return states

    def _drift_within(self, piece: Piece) -> Callable[[float, Array], Array]:
        def drift(t: float, states: Array) -> Array:
            self._evaluations += 1
            if self._evaluations > MOST_EVALUATIONS:
                raise UnreliableError("the path takes too long")
            return self._factors * self._drift(piece.inside(t), states.tolist())

        return drift

    def _apply(self, impulse: Impulse, t: float, states: Array) -> Array:
        values = (impulse.assignments.get(name, name) for name in self._model.initial)
        after = np.array(function(self._model, values)(t, states.tolist()), dtype=float)
        # solve_ivp cannot see a level that an impulse jumps across.
        for crossing in self._crossings:
            if not crossing.terminal and crossing(t, after) >= 0:
                crossing.first_time = min(crossing.first_time, t)
        return after
