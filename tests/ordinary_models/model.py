"""A model, as the families write it and as Shoal reads it."""

import json
from dataclasses import dataclass, field
from typing import Literal

# By default Shoal saves its results at the start and at the end of this many equal intervals.
SAVES = 100


@dataclass(frozen=True)
class Impulse:
    trigger: Literal["every", "when", "rate"]
    expression: str
    assignments: dict[str, str]


@dataclass(frozen=True, kw_only=True)
class Model:
    """Drawn numbers belong in `parameters`, the initial values and `t_end`.

    Shoal then compiles a family once, and not each of its models.
    """

    t_end: float
    parameters: dict[str, float]
    populations: dict[str, float] = field(default_factory=dict)
    variables: dict[str, float] = field(default_factory=dict)
    # A definition may use those before it.
    define: dict[str, str] = field(default_factory=dict)
    noise: dict[str, dict[str, str]] = field(default_factory=dict)
    drift: dict[str, str] = field(default_factory=dict)
    # The terms of each equation that hold white noise, such as "sigma*N*dB".
    diffusion: dict[str, str] = field(default_factory=dict)
    impulses: tuple[Impulse, ...] = ()
    observe: dict[str, str] = field(default_factory=dict)
    extinction: dict[str, str] = field(default_factory=dict)

    @property
    def initial(self) -> dict[str, float]:
        return self.populations | self.variables

    def saved_time(self, save: int) -> float:
        return self.t_end * save / SAVES

    def toml(self) -> str:
        """The model file. It leaves the step, the scheme and the paths to Shoal."""
        equations = {f"d{state}": f"({drift})*dt" for state, drift in self.drift.items()}
        for state, terms in self.diffusion.items():
            equations[f"d{state}"] += f" + {terms}"
        tables: list[tuple[str, dict[str, object]]] = [
            ("[parameters]", {**self.parameters}),
            ("[populations]", {**self.populations}),
            ("[variables]", {**self.variables}),
            ("[define]", {**self.define}),
            *((f"[noise.{name}]", {**keys}) for name, keys in self.noise.items()),
            ("[equations]", {**equations}),
            *(("[[impulse]]", _impulse_keys(impulse)) for impulse in self.impulses),
            ("[observe]", {**self.observe}),
            ("[extinction]", {**self.extinction}),
            ("[run]", {"t_end": self.t_end}),
        ]
        return "\n".join(_table(header, keys) for header, keys in tables if keys)


def wiener(*names: str) -> dict[str, dict[str, str]]:
    return {name: {"kind": "wiener"} for name in names}


def _impulse_keys(impulse: Impulse) -> dict[str, object]:
    assignments = {f"set.{state}": value for state, value in impulse.assignments.items()}
    return {impulse.trigger: impulse.expression, **assignments}


def _table(header: str, keys: dict[str, object]) -> str:
    # JSON's strings and finite numbers are also TOML's.
    return header + "\n" + "".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items())
