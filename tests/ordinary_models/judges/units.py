"""A model in other units of time and abundance."""

from dataclasses import replace

from ..case import Twin
from ..model import Model

# The powers of time and of abundance in a parameter's unit.
Dimension = tuple[float, float]

ABUNDANCE: Dimension = (0, 1)
DURATION: Dimension = (1, 0)
RATE: Dimension = (-1, 0)
RATE_PER_INDIVIDUAL: Dimension = (-1, -1)
VOLATILITY: Dimension = (-0.5, 0)


def converted(
    model: Model, dimensions: dict[str, Dimension], time: float, abundance: float
) -> Twin:
    """The model with all times and abundances multiplied. Unlisted parameters are pure numbers."""
    parameters = dict(model.parameters)
    for name, (time_power, abundance_power) in dimensions.items():
        parameters[name] *= time**time_power * abundance**abundance_power
    populations = {name: value * abundance for name, value in model.populations.items()}
    twin = replace(model, t_end=model.t_end * time, parameters=parameters, populations=populations)
    return Twin(twin, abundance)
