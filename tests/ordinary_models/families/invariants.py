"""Noisy nonlinear models with no known law, which must conserve a total or ignore their units."""

import math

from ..case import JUDGED_SAVES, Answer, Case, Moments
from ..draw import LONGEST_RUN, SHORTEST_RUN, Draw
from ..judges import units
from ..judges.units import ABUNDANCE, DURATION, RATE, RATE_PER_INDIVIDUAL, VOLATILITY, Dimension
from ..model import Model, wiener


def waning_immunity(draw: Draw) -> Case:
    """SIRS in a closed population, with noise in the transmission."""
    recovery, t_end = draw.rate_and_horizon(20, 400)
    size = draw.log_uniform(1e3, 1e7)
    model = Model(
        t_end=t_end,
        parameters={
            "beta": draw.uniform(1.5, 4) * recovery,
            "gamma": recovery,
            "omega": draw.log_uniform(0.05, 0.5) * recovery,
            "sigma": math.sqrt(draw.log_uniform(0.005, 0.1) * recovery),
        },
        populations={"S": size, "I": draw.log_uniform(1e-3, 0.03) * size, "R": 0},
        define={"contacts": "S*I/(S + I + R)"},
        noise=wiener("B"),
        drift={
            "S": "omega*R - beta*contacts",
            "I": "beta*contacts - gamma*I",
            "R": "gamma*I - omega*R",
        },
        diffusion={"S": "-sigma*contacts*dB", "I": "sigma*contacts*dB"},
        observe={"total": "S + I + R"},
    )
    return _conserving(model)


def village_epidemic(draw: Draw) -> Case:
    """The diffusion approximation of SIR, in which the infected reach 0."""
    recovery, t_end = draw.rate_and_horizon(10, 80)
    model = Model(
        t_end=t_end,
        parameters={"beta": draw.uniform(1.2, 3) * recovery, "gamma": recovery},
        populations={"S": draw.count(200, 20_000), "I": draw.count(2, 20)},
        # The noise of R does not vanish at 0, so holding it there would add to the total.
        variables={"R": 0},
        define={"cases": "beta*S*I/(S + I + R)", "recoveries": "gamma*I"},
        noise=wiener("B", "W"),
        drift={"S": "-cases", "I": "cases - recoveries", "R": "recoveries"},
        diffusion={
            "S": "-sqrt(cases)*dB",
            "I": "sqrt(cases)*dB - sqrt(recoveries)*dW",
            "R": "sqrt(recoveries)*dW",
        },
        observe={"total": "S + I + R"},
    )
    return _conserving(model)


def translocation(draw: Draw) -> Case:
    """A quota of animals is moved to a reserve, from which they drift back at a noisy rate."""
    k, t_end = draw.rate_and_horizon(3, 100)
    size = draw.log_uniform(100, 1e5)
    model = Model(
        t_end=t_end,
        parameters={
            "quota": draw.log_uniform(0.4, 4) * k * size,
            "k": k,
            "tau": draw.log_uniform(0.3, 3) / k,
            "v": draw.uniform(0.02, 0.3),
        },
        populations={"wild": size, "reserve": 0},
        define={"moved": "if(wild > 0, quota, 0)", "returns": "k*exp(weather)*reserve"},
        noise={"weather": {"kind": "ou", "tau": "tau", "variance": "v"}},
        drift={"wild": "returns - moved", "reserve": "moved - returns"},
        observe={"total": "wild + reserve"},
    )
    return _conserving(model)


def noisy_predation(draw: Draw) -> Case:
    """A predator with Holling's type III response, and noise in both species."""
    r, t_end = draw.rate_and_horizon(20, 600)
    capacity = draw.log_uniform(100, 1e5)
    half = draw.uniform(0.25, 0.6) * capacity
    death = draw.log_uniform(0.05, 0.5) * r
    efficiency = draw.uniform(0.1, 0.5)
    attack = draw.uniform(1.8, 3) * death / efficiency
    predators = r * half / attack
    model = Model(
        t_end=t_end,
        parameters={
            "r": r,
            "K": capacity,
            "a": attack,
            "h": half,
            "e": efficiency,
            "m": death,
            "s1": math.sqrt(draw.log_uniform(0.005, 0.08) * r),
            "s2": math.sqrt(draw.log_uniform(0.005, 0.08) * death),
            "few": draw.uniform(0.3, 0.6) * predators,
        },
        populations={"N": draw.uniform(0.4, 1) * capacity, "P": predators},
        define={"eaten": "a*P*N^2/(h^2 + N^2)"},
        noise=wiener("B", "W"),
        drift={"N": "r*N*(1 - N/K) - eaten", "P": "e*eaten - m*P"},
        diffusion={"N": "s1*N*dB", "P": "s2*P*dW"},
        extinction={"scarce": "P < few"},
    )
    dimensions = (
        dict.fromkeys(["r", "a", "m"], RATE)
        | dict.fromkeys(["K", "h", "few"], ABUNDANCE)
        | dict.fromkeys(["s1", "s2"], VOLATILITY)
    )
    return _in_other_units(draw, model, dimensions)


def noisy_stages(draw: Draw) -> Case:
    """Juveniles and crowded adults with a breeding season, at risk of a low total."""
    year, t_end = draw.year_and_horizon(5, 50)
    death = draw.log_uniform(0.2, 1) / year
    maturing = draw.log_uniform(1, 4) / year
    season = draw.uniform(0.15, 0.5) * year
    size = draw.log_uniform(100, 1e5)
    model = Model(
        t_end=t_end,
        parameters={
            "b": draw.uniform(3, 5) * death * year / season,
            "g": maturing,
            "mJ": draw.uniform(0.2, 0.6) * maturing,
            "mA": death,
            "c": death / size,
            "year": year,
            "season": season,
            "sigma": math.sqrt(draw.log_uniform(0.03, 0.2) * death),
            "few": draw.uniform(0.4, 0.8) * size,
        },
        populations={"J": 0, "A": size},
        noise=wiener("B"),
        drift={
            "J": "if(mod(t, year) < season, b, 0)*A - (g + mJ)*J",
            "A": "g*J - mA*A - c*A^2",
        },
        diffusion={"A": "sigma*A*dB"},
        extinction={"scarce": "J + A < few"},
    )
    dimensions = (
        dict.fromkeys(["b", "g", "mJ", "mA"], RATE)
        | dict.fromkeys(["year", "season"], DURATION)
        | {"c": RATE_PER_INDIVIDUAL, "sigma": VOLATILITY, "few": ABUNDANCE}
    )
    return _in_other_units(draw, model, dimensions)


def noisy_allee(draw: Draw) -> Case:
    """A population that noise may push below its Allee threshold."""
    r, t_end = draw.rate_and_horizon(50, 1000)
    capacity = draw.log_uniform(100, 1e5)
    threshold = draw.uniform(0.1, 0.3) * capacity
    model = Model(
        t_end=t_end,
        parameters={
            "r": r,
            "K": capacity,
            "A": threshold,
            "sigma": math.sqrt(draw.uniform(0.02, 0.05) * r),
        },
        populations={"N": draw.uniform(1.2, 3) * threshold},
        noise=wiener("B"),
        drift={"N": "r*N*(1 - N/K)*(N - A)/K"},
        diffusion={"N": "sigma*N*dB"},
        extinction={"collapse": "N < A/10"},
    )
    dimensions = {"r": RATE, "K": ABUNDANCE, "A": ABUNDANCE, "sigma": VOLATILITY}
    return _in_other_units(draw, model, dimensions)


def _conserving(model: Model) -> Case:
    total = sum(model.initial.values())
    moments = [Moments("total", save, total, variance=0.0) for save in JUDGED_SAVES]
    return Case(model, Answer(moments))


def _in_other_units(draw: Draw, model: Model, dimensions: dict[str, Dimension]) -> Case:
    factors = (1 / 365, 1 / 12, 1 / 7, 7, 12, 365)
    time = draw.choice(*(f for f in factors if SHORTEST_RUN <= f * model.t_end <= LONGEST_RUN))
    abundance = draw.choice(1e-9, 1e-6, 1e-3, 1e3, 1e6)
    return Case(model, units.converted(model, dimensions, time, abundance))


FAMILIES = (
    waning_immunity,
    village_epidemic,
    translocation,
    noisy_predation,
    noisy_stages,
    noisy_allee,
)
