"""Noisy models whose means and variances have closed equations or closed forms."""

import math

from ..case import JUDGED_SAVES, Answer, Case
from ..draw import Draw
from ..judges import closed_forms, ode
from ..judges.timeline import periodic
from ..model import Impulse, Model, wiener


def exponential_growth(draw: Draw) -> Case:
    """Geometric Brownian motion. The noisier draws are the generator's only heavy tails."""
    _, t_end = draw.rate_and_horizon(1, 10)
    r = draw.uniform(-2, 6) / t_end
    sigma = math.sqrt(draw.log_uniform(0.1, 20) / t_end)
    start = draw.log_uniform(10, 1e4)
    model = Model(
        t_end=t_end,
        parameters={"r": r, "sigma": sigma},
        populations={"N": start},
        noise=wiener("B"),
        drift={"N": "r*N"},
        diffusion={"N": "sigma*N*dB"},
    )
    moments = []
    for save in JUDGED_SAVES:
        t = model.saved_time(save)
        log_mean = math.log(start) + (r - sigma**2 / 2) * t
        moments.append(closed_forms.lognormal("N", save, log_mean, sigma**2 * t))
    return Case(model, Answer(moments))


def intervention_day(draw: Draw) -> Case:
    """Cases that grow until a date, and decline after it."""
    _, t_end = draw.rate_and_horizon(1, 100)
    day = draw.log_uniform(0.02 * t_end, 0.4 * t_end)
    model = Model(
        t_end=t_end,
        parameters={
            "day": day,
            "r1": draw.uniform(2, 9) / day,
            "r2": -draw.uniform(1, 8) / t_end,
            "sigma": math.sqrt(draw.log_uniform(0.003, 0.3) / t_end),
        },
        populations={"I": draw.count(1, 100)},
        define={"r": "if(t < day, r1, r2)"},
        noise=wiener("B"),
        drift={"I": "r*I"},
        diffusion={"I": "sigma*I*dB"},
    )
    variance = {"var_I": "2*r*var_I + sigma^2*(var_I + I^2)"}
    return Case(model, ode.closed_moments(model, variance, [day]))


def hunting_season(draw: Draw) -> Case:
    """A sink population that immigrants sustain, hunted in a window of each year."""
    year, t_end = draw.year_and_horizon(5, 80)
    death = draw.log_uniform(0.2, 2) / year
    season = draw.log_uniform(0.005, 0.2) * year
    size = draw.log_uniform(10, 1e5)
    model = Model(
        t_end=t_end,
        parameters={
            "arrivals": death * size,
            "mu": death,
            "effort": draw.uniform(0.2, 1.2) / season,
            "year": year,
            "season": season,
            "sigma": math.sqrt(draw.log_uniform(0.005, 0.15) * death),
        },
        populations={"N": draw.uniform(0.3, 1.5) * size},
        define={"loss": "mu + effort*(mod(t, year) < season)"},
        noise=wiener("B"),
        drift={"N": "arrivals - loss*N"},
        diffusion={"N": "sigma*N*dB"},
    )
    variance = {"var_N": "-2*loss*var_N + sigma^2*(var_N + N^2)"}
    return Case(model, ode.closed_moments(model, variance, periodic(year, t_end, 0, season)))


def forced_anomaly(draw: Draw) -> Case:
    """A deviation from equilibrium under additive noise and a yearly cycle."""
    year, t_end = draw.year_and_horizon(3, 100)
    k = draw.log_uniform(0.3, 20) / year
    size = draw.log_uniform(0.01, 100)
    model = Model(
        t_end=t_end,
        parameters={
            "k": k,
            "forcing": k * size,
            "year": year,
            "sigma": draw.log_uniform(0.05, 1) * size * math.sqrt(k),
        },
        variables={"x": draw.uniform(-2, 2) * size},
        noise=wiener("B"),
        drift={"x": "forcing*sin(2*pi*t/year) - k*x"},
        diffusion={"x": "sigma*dB"},
    )
    return Case(model, ode.closed_moments(model, {"var_x": "sigma^2 - 2*k*var_x"}))


def imported_cases(draw: Draw) -> Case:
    """Subcritical chains of infection, with demographic noise and imports.

    The stationary law is a gamma. Where its shape is below 1, paths keep returning to 0.
    """
    k, t_end = draw.rate_and_horizon(30, 600)
    turnover = draw.log_uniform(1, 20) * k
    shape = draw.log_uniform(0.15, 2)
    model = Model(
        t_end=t_end,
        parameters={"imports": shape * turnover / 2, "k": k, "v": turnover},
        populations={"I": draw.count(1, 20)},
        noise=wiener("B"),
        drift={"I": "imports - k*I"},
        diffusion={"I": "sqrt(v*I)*dB"},
    )
    return Case(model, ode.closed_moments(model, {"var_I": "v*I - 2*k*var_I"}))


def stocked_lake(draw: Draw) -> Case:
    """Juveniles and adults with demographic and environmental noise, stocked once a year."""
    year, t_end = draw.year_and_horizon(5, 100)
    maturing = draw.log_uniform(0.5, 6) / year
    death = draw.log_uniform(0.2, 1) / year
    stock = draw.log_uniform(500, 1e5)
    model = Model(
        t_end=t_end,
        parameters={
            "b": draw.uniform(0.1, 0.8) * death,
            "g": maturing,
            "mJ": draw.uniform(0.3, 1) * maturing,
            "mA": death,
            "stock": stock,
            "year": year,
            "sigma": math.sqrt(draw.log_uniform(0.005, 0.08) * death),
        },
        populations={"J": stock, "A": draw.uniform(0.3, 2) * stock},
        noise=wiener("B", "W"),
        drift={"J": "b*A - (g + mJ)*J", "A": "g*J - mA*A"},
        diffusion={"J": "sqrt(mJ*J)*dW", "A": "sigma*A*dB"},
        impulses=(Impulse("every", "year", {"J": "J + stock"}),),
    )
    second_moments = {
        "var_J": "2*b*cov - 2*(g + mJ)*var_J + mJ*J",
        "var_A": "2*g*cov - 2*mA*var_A + sigma^2*(var_A + A^2)",
        "cov": "b*var_A + g*var_J - (g + mJ + mA)*cov",
    }
    return Case(model, ode.closed_moments(model, second_moments, impulses=model.impulses))


def linked_patches(draw: Draw) -> Case:
    """Two patches with slow demography and fast dispersal between them."""
    dispersal, t_end = draw.rate_and_horizon(50, 4000)
    death = min(draw.log_uniform(3, 30) / t_end, dispersal)
    size = draw.log_uniform(10, 1e5)
    model = Model(
        t_end=t_end,
        parameters={
            "recruits": death * size,
            "m1": draw.uniform(0.2, 1) * death,
            "m2": death,
            "D": dispersal,
            "sigma": math.sqrt(draw.log_uniform(0.01, 0.2) * death),
        },
        populations={"x": draw.uniform(0.5, 2) * size, "y": 0},
        noise=wiener("B", "W"),
        drift={"x": "recruits - m1*x + D*(y - x)", "y": "D*(x - y) - m2*y"},
        diffusion={"x": "sigma*x*dB", "y": "sigma*y*dW"},
    )
    second_moments = {
        "var_x": "2*D*cov - 2*(m1 + D)*var_x + sigma^2*(var_x + x^2)",
        "var_y": "2*D*cov - 2*(m2 + D)*var_y + sigma^2*(var_y + y^2)",
        "cov": "D*(var_x + var_y) - (m1 + m2 + 2*D)*cov",
    }
    return Case(model, ode.closed_moments(model, second_moments))


def stationary_logistic(draw: Draw) -> Case:
    """The stochastic logistic or theta-logistic, long after it has forgotten its start."""
    relaxation, t_end = draw.rate_and_horizon(300, 1e4)
    theta = draw.choice(1, draw.log_uniform(0.5, 3))
    r = relaxation / theta
    capacity = draw.log_uniform(1e3, 1e6)
    sigma = math.sqrt(draw.log_uniform(0.005, 0.15) * r)
    model = Model(
        t_end=t_end,
        parameters={"r": r, "K": capacity, "theta": theta, "sigma": sigma},
        populations={"N": draw.uniform(0.1, 1.2) * capacity},
        noise=wiener("B"),
        drift={"N": "r*N*(1 - (N/K)^theta)"},
        diffusion={"N": "sigma*N*dB"},
    )
    moments = [
        closed_forms.stationary_theta_logistic("N", save, r, capacity, theta, sigma)
        for save in JUDGED_SAVES
        if relaxation * model.saved_time(save) > 25
    ]
    return Case(model, Answer(moments))


def coloured_gompertz(draw: Draw) -> Case:
    """Gompertz growth under Ornstein-Uhlenbeck noise. Its logarithm is linear, and so normal."""
    r, t_end = draw.rate_and_horizon(50, 3000)
    tau = draw.log_uniform(0.3, 10) / r
    capacity = draw.log_uniform(10, 1e6)
    log_variance = draw.log_uniform(0.01, 0.4)
    model = Model(
        t_end=t_end,
        parameters={
            "r": r,
            "K": capacity,
            "tau": tau,
            "v": log_variance * r * (r + 1 / tau),
        },
        populations={"N": draw.uniform(0.1, 1.5) * capacity},
        noise={"weather": {"kind": "ou", "tau": "tau", "variance": "v"}},
        drift={"N": "N*(r*ln(K/N) + weather)"},
    )
    # The noise starts stationary, so the logarithm settles at the rate r whatever tau is.
    moments = [
        closed_forms.lognormal("N", save, math.log(capacity), log_variance)
        for save in JUDGED_SAVES
        if r * model.saved_time(save) > 15
    ]
    return Case(model, Answer(moments))


FAMILIES = (
    exponential_growth,
    intervention_day,
    hunting_season,
    forced_anomaly,
    imported_cases,
    stocked_lake,
    linked_patches,
    stationary_logistic,
    coloured_gompertz,
)
