"""The families' expressions as Python functions, so that an equation is written only once."""

import math
import re
from collections.abc import Callable, Iterable, Sequence

from ..model import Model

Function = Callable[[float, Sequence[float]], list[float]]

_BUILT_IN = {
    "cos": math.cos,
    "exp": math.exp,
    "ln": math.log,
    "mod": lambda a, b: a % b,
    "pi": math.pi,
    "sin": math.sin,
    "where": lambda condition, a, b: a if condition else b,
}


def function(model: Model, expressions: Iterable[str]) -> Function:
    """A function of t and the model's states that returns the expressions' values."""
    source = "\n    ".join(
        [
            "def values(t, states):",
            f"[{', '.join(model.initial)}] = states",
            *(f"{name} = {_python(value)}" for name, value in model.define.items()),
            f"return [{', '.join(map(_python, expressions))}]",
        ]
    )
    names = {**_BUILT_IN, **model.parameters}
    exec(source, names)
    return names["values"]


def _python(expression: str) -> str:
    return re.sub(r"\bif\(", "where(", expression).replace("^", "**")
