"""Noisy models that cross thresholds with probabilities known in closed form."""

import math

import numpy as np
from scipy import special

from ..case import JUDGED_SAVES, Answer, Case, Moments, Risk
from ..draw import Draw
from ..judges import closed_forms
from ..model import Impulse, Model, wiener


def quasi_extinction(draw: Draw) -> Case:
    """The diffusion approximation of a viability analysis."""
    t_end, distance, speed, sigma = _approach(draw)
    start = draw.log_uniform(50, 1e5)
    model = Model(
        t_end=t_end,
        parameters={
            "r": sigma**2 / 2 - speed,
            "sigma": sigma,
            "level": start * math.exp(-distance),
        },
        populations={"N": start},
        noise=wiener("B"),
        drift={"N": "r*N"},
        diffusion={"N": "sigma*N*dB"},
        extinction={"low": "N <= level"},
    )
    return Case(model, _passage(model, distance, speed, sigma))


def total_below(draw: Draw) -> Case:
    """Two colonies in one environment, whose total is then a geometric Brownian motion."""
    t_end, distance, speed, sigma = _approach(draw)
    first, second = draw.log_uniform(50, 5000), draw.log_uniform(50, 5000)
    model = Model(
        t_end=t_end,
        parameters={
            "r": sigma**2 / 2 - speed,
            "sigma": sigma,
            "D": draw.log_uniform(1, 30) / t_end,
            "level": (first + second) * math.exp(-distance),
        },
        populations={"x": first, "y": second},
        noise=wiener("B"),
        drift={"x": "r*x + D*(y - x)", "y": "r*y + D*(x - y)"},
        diffusion={"x": "sigma*x*dB", "y": "sigma*y*dB"},
        extinction={"low": "x + y < level"},
    )
    return Case(model, _passage(model, distance, speed, sigma))


def strain_replacement(draw: Draw) -> Case:
    """Two strains under the same crowding, whose ratio is then a geometric Brownian motion."""
    t_end, distance, speed, sigma = _approach(draw)
    r = draw.log_uniform(20, 300) / t_end
    capacity = draw.log_uniform(100, 1e6)
    share = draw.uniform(0.3, 0.8)
    model = Model(
        t_end=t_end,
        parameters={
            "r": r,
            "K": capacity,
            "advantage": speed,
            "sigma": sigma / math.sqrt(2),
            "ratio": share / (1 - share) * math.exp(-distance),
        },
        populations={"x": share * capacity, "y": (1 - share) * capacity},
        define={"growth": "r*(1 - (x + y)/K)"},
        noise=wiener("B", "W"),
        drift={"x": "growth*x", "y": "(growth + advantage)*y"},
        diffusion={"x": "sigma*x*dB", "y": "sigma*y*dW"},
        extinction={"low": "x < ratio*y"},
    )
    return Case(model, _passage(model, distance, speed, sigma))


def fast_weather(draw: Draw) -> Case:
    """A viability analysis with Ornstein-Uhlenbeck noise that is far faster than the population.

    This is white noise with the level moved away by Milne's length. The error of that is of
    the order of tau/t, far below the sampling error.
    """
    t_end, distance, speed, sigma = _approach(draw)
    tau = t_end / draw.log_uniform(2000, 8000)
    variance = sigma**2 / (2 * tau)
    start = draw.log_uniform(50, 1e5)
    model = Model(
        t_end=t_end,
        parameters={"r": -speed, "tau": tau, "v": variance, "level": start * math.exp(-distance)},
        populations={"N": start},
        noise={"weather": {"kind": "ou", "tau": "tau", "variance": "v"}},
        drift={"N": "(r + weather)*N"},
        extinction={"low": "N < level"},
    )
    milne = -float(special.zeta(0.5)) * math.sqrt(variance) * tau
    risks = _passage(model, distance + milne, speed, sigma).risks
    return Case(model, Answer(risks=[r for r in risks if model.saved_time(r.save) > 500 * tau]))


def small_colony(draw: Draw) -> Case:
    """Feller's branching diffusion, which demographic noise alone takes to 0."""
    _, t_end = draw.rate_and_horizon(1, 10)
    r = draw.choice(-1, 1) * draw.uniform(0.2, 1.5) / t_end
    start = draw.count(5, 200)
    v = draw.log_uniform(0.5, 3) * start / t_end
    model = Model(
        t_end=t_end,
        parameters={"r": r, "v": v},
        populations={"N": start},
        noise=wiener("B"),
        drift={"N": "r*N"},
        diffusion={"N": "sqrt(v*N)*dB"},
        extinction={"gone": "N <= 0"},
    )
    answer = Answer()
    for save in JUDGED_SAVES:
        # N is the sum of a Poisson number of surviving families, each of exponential size.
        t = model.saved_time(save)
        mean = start * math.exp(r * t)
        family = v * math.expm1(r * t) / (2 * r)
        answer.moments.append(Moments("N", save, mean, 2 * mean * family, 3 + 6 * family / mean))
        answer.risks.append(Risk("gone", save, math.exp(-mean / family)))
    return Case(model, answer)


def lockdowns(draw: Draw) -> Case:
    """Restrictions that start at one level of cases and end at a lower one: a renewal process."""
    up, t_end = draw.rate_and_horizon(10, 120)
    down = draw.uniform(0.3, 1) * up
    sigma = math.sqrt(draw.log_uniform(0.02, 0.2) * up)
    low = draw.log_uniform(10, 1e4)
    ratio = draw.uniform(2, 5)
    model = Model(
        t_end=t_end,
        parameters={
            "r_open": sigma**2 / 2 + up,
            "r_shut": sigma**2 / 2 - down,
            "sigma": sigma,
            "low": low,
            "high": ratio * low,
        },
        populations={"I": low},
        variables={"shut": 0, "n": 0},
        noise=wiener("B"),
        drift={"I": "if(shut == 1, r_shut, r_open)*I"},
        diffusion={"I": "sigma*I*dB"},
        impulses=(
            Impulse("when", "I >= high and shut == 0", {"shut": "1", "n": "n + 1"}),
            Impulse("when", "I <= low and shut == 1", {"shut": "0"}),
        ),
    )
    moments = []
    for save in JUDGED_SAVES:
        law = closed_forms.upcrossings(math.log(ratio), up, down, sigma, model.saved_time(save))
        moments += closed_forms.of_distribution("n", save, np.arange(len(law), dtype=float), law)
    return Case(model, Answer(moments))


def _approach(draw: Draw) -> tuple[float, float, float, float]:
    """A horizon, and a logarithm's distance, speed and volatility that give a middling risk."""
    _, t_end = draw.rate_and_horizon(1, 10)
    spread = draw.log_uniform(0.3, 1.2)
    distance = draw.log_uniform(0.05, 1) * spread
    speed = draw.uniform(-1, 1) * spread / t_end
    return t_end, distance, speed, spread / math.sqrt(t_end)


def _passage(model: Model, distance: float, speed: float, sigma: float) -> Answer:
    risks = closed_forms.passage(distance, speed, sigma, list(map(model.saved_time, JUDGED_SAVES)))
    pairs = zip(JUDGED_SAVES, risks.tolist(), strict=True)
    return Answer(risks=[Risk("low", save, risk) for save, risk in pairs])


FAMILIES = (
    quasi_extinction,
    total_below,
    strain_replacement,
    fast_weather,
    small_colony,
    lockdowns,
)
