"""Nonlinear models with the noise off, judged by SciPy.

They need only one path, so they carry the long and the stiff runs.
"""

from ..case import Case
from ..draw import Draw
from ..judges import ode
from ..judges.timeline import periodic
from ..model import Impulse, Model, wiener


def fishing_season(draw: Draw) -> Case:
    """A logistic stock that is fished for a few days or months of each year."""
    year, t_end = draw.year_and_horizon(5, 120)
    r = draw.log_uniform(0.2, 3) / year
    season = draw.log_uniform(0.003, 0.25) * year
    capacity = draw.log_uniform(1, 1e6)
    effort = draw.uniform(0.1, 0.7) * r * year / season
    model = Model(
        t_end=t_end,
        parameters={"r": r, "K": capacity, "effort": effort, "year": year, "season": season},
        populations={"N": draw.uniform(0.2, 1) * capacity, "landed": 0},
        define={"catch": "if(mod(t, year) < season, effort, 0)*N"},
        drift={"N": "r*N*(1 - N/K) - catch", "landed": "catch"},
    )
    return Case(model, ode.without_noise(model, periodic(year, t_end, 0, season)))


def shrinking_habitat(draw: Draw) -> Case:
    """Theta-logistic growth that tracks a slowly falling capacity, with its noise set to 0."""
    r, t_end = draw.rate_and_horizon(1000, 5e5)
    capacity = draw.log_uniform(200, 1e6)
    model = Model(
        t_end=t_end,
        parameters={
            "r": r,
            "K": capacity,
            "theta": draw.log_uniform(0.4, 3),
            "loss": draw.uniform(0.1, 2) / t_end,
            "sigma": 0,
        },
        populations={"N": draw.uniform(0.05, 1.2) * capacity},
        noise=wiener("B"),
        drift={"N": "r*N*(1 - (N/(K*exp(-loss*t)))^theta)"},
        diffusion={"N": "sigma*N*dB"},
        extinction={"gone": "N < 1"},
    )
    return Case(model, ode.without_noise(model))


def culled_gompertz(draw: Draw) -> Case:
    """Gompertz growth with a periodic cull."""
    r, t_end = draw.rate_and_horizon(5, 1000)
    capacity = draw.log_uniform(100, 1e9)
    model = Model(
        t_end=t_end,
        parameters={
            "r": r,
            "K": capacity,
            "interval": draw.log_uniform(0.004 * t_end, 0.2 * t_end),
            "share": draw.uniform(0.2, 0.95),
        },
        populations={"N": draw.log_uniform(0.001, 1) * capacity},
        drift={"N": "r*N*ln(K/N)"},
        impulses=(Impulse("every", "interval", {"N": "(1 - share)*N"}),),
    )
    return Case(model, ode.without_noise(model))


def allee_quota(draw: Draw) -> Case:
    """A stock with an Allee effect and some immigration, under a quota that may empty it."""
    r, t_end = draw.rate_and_horizon(10, 2000)
    capacity = draw.log_uniform(100, 1e6)
    quota = draw.log_uniform(0.07, 0.4) * r * capacity
    model = Model(
        t_end=t_end,
        parameters={
            "r": r,
            "K": capacity,
            "A": draw.uniform(0.05, 0.3) * capacity,
            "quota": quota,
            "arrivals": draw.log_uniform(0.01, 0.3) * quota,
        },
        populations={"N": draw.uniform(0.5, 1) * capacity, "landed": 0},
        define={"take": "if(N > 0, quota, 0)"},
        drift={"N": "r*N*(1 - N/K)*(N - A)/K + arrivals - take", "landed": "take"},
    )
    return Case(model, ode.with_quota(model, "N", "quota", inflow="arrivals"))


def fast_prey(draw: Draw) -> Case:
    """Logistic prey and a far slower predator, with Holling's type I response."""
    r, t_end = draw.rate_and_horizon(1000, 1e6)
    capacity = draw.log_uniform(100, 1e6)
    death = min(draw.log_uniform(5, 200) / t_end, r / 2)
    efficiency = draw.uniform(0.05, 0.3)
    attack = death / (efficiency * draw.uniform(0.15, 0.7) * capacity)
    model = Model(
        t_end=t_end,
        parameters={"r": r, "K": capacity, "a": attack, "e": efficiency, "m": death},
        populations={
            "N": draw.uniform(0.2, 1) * capacity,
            "P": draw.uniform(0.05, 0.6) * r / attack,
        },
        drift={"N": "r*N*(1 - N/K) - a*N*P", "P": "e*a*N*P - m*P"},
    )
    return Case(model, ode.without_noise(model))


def rosenzweig_macarthur(draw: Draw) -> Case:
    """Holling's type II response, on either side of the Hopf bifurcation."""
    r, t_end = draw.rate_and_horizon(30, 2000)
    capacity = draw.log_uniform(10, 1e5)
    half = draw.uniform(0.15, 0.6) * capacity
    prey = draw.uniform(0.15, 0.5) * capacity
    death = draw.log_uniform(0.05, 0.8) * r
    efficiency = draw.uniform(0.1, 0.6)
    attack = death * (half + prey) / (efficiency * prey)
    model = Model(
        t_end=t_end,
        parameters={"r": r, "K": capacity, "a": attack, "h": half, "e": efficiency, "m": death},
        populations={
            "N": draw.uniform(0.3, 1) * capacity,
            "P": draw.uniform(0.3, 1.5) * r * half / attack,
        },
        define={"eaten": "a*N*P/(h + N)"},
        drift={"N": "r*N*(1 - N/K) - eaten", "P": "e*eaten - m*P"},
    )
    return Case(model, ode.without_noise(model))


def budworm(draw: Draw) -> Case:
    """Outbreaks of an insect on slowly growing foliage, under Holling's type III predation."""
    r, t_end = draw.rate_and_horizon(200, 3e4)
    half = draw.log_uniform(1, 1e4)
    regrowth = draw.log_uniform(2, 15) / t_end
    capacity = draw.uniform(30, 200) * half
    model = Model(
        t_end=t_end,
        parameters={
            "r": r,
            "K": capacity,
            "h": half,
            "a": draw.uniform(1, 1.7) * r * half,
            "g": regrowth,
            "c": draw.uniform(3, 12) * regrowth / capacity,
        },
        populations={"N": draw.uniform(0.05, 0.3) * half, "F": draw.uniform(0.2, 0.5)},
        drift={
            "N": "r*N*(1 - N/(K*F)) - a*N^2/((h*F)^2 + N^2)",
            "F": "g*F*(1 - F) - c*N",
        },
    )
    return Case(model, ode.without_noise(model))


def three_stages(draw: Draw) -> Case:
    """Short-lived eggs, crowded larvae and long-lived adults."""
    hatching, t_end = draw.rate_and_horizon(1000, 5e5)
    maturing = hatching * draw.log_uniform(0.03, 0.5)
    death = maturing * draw.log_uniform(0.03, 1)
    larvae = draw.log_uniform(1e3, 1e5)
    model = Model(
        t_end=t_end,
        parameters={
            "b": draw.uniform(5, 20) * death,
            "h": hatching,
            "mE": draw.uniform(0.1, 0.5) * hatching,
            "g": maturing,
            "mL": draw.uniform(0.1, 1) * maturing,
            "c": maturing / larvae,
            "mA": death,
            "sigma": 0,
        },
        populations={"E": 0, "L": 0, "A": draw.uniform(0.05, 1) * larvae},
        noise=wiener("B"),
        drift={"E": "b*A - (h + mE)*E", "L": "h*E - (g + mL + c*L)*L", "A": "g*L - mA*A"},
        diffusion={"A": "sigma*A*dB"},
        extinction={"gone": "E + L + A < 5"},
    )
    return Case(model, ode.without_noise(model))


def distancing(draw: Draw) -> Case:
    """An SIR epidemic whose contacts are cut between two dates."""
    recovery, t_end = draw.rate_and_horizon(20, 200)
    size = draw.log_uniform(1e4, 1e8)
    first = draw.uniform(2 / recovery, 7 / recovery)
    last = first + draw.uniform(3 / recovery, 12 / recovery)
    model = Model(
        t_end=t_end,
        parameters={
            "beta": draw.uniform(1.6, 3.5) * recovery,
            "gamma": recovery,
            "cut": draw.uniform(0.4, 0.85),
            "first": first,
            "last": last,
        },
        populations={"S": size, "I": draw.count(1, 100), "R": 0},
        define={"cases": "beta*if(t >= first and t < last, 1 - cut, 1)*S*I/(S + I + R)"},
        drift={"S": "-cases", "I": "cases - gamma*I", "R": "gamma*I"},
    )
    return Case(model, ode.without_noise(model, [first, last]))


def childhood_disease(draw: Draw) -> Case:
    """SEIR with births and seasonal contacts, in shares of the population."""
    year, t_end = draw.year_and_horizon(10, 150)
    recovery = draw.uniform(25, 75) / year
    onset = draw.uniform(25, 60) / year
    birth = draw.uniform(0.012, 0.04) / year
    r0 = draw.uniform(5, 18)
    infected = draw.log_uniform(0.3, 3) * birth / recovery
    model = Model(
        t_end=t_end,
        parameters={
            "beta": r0 * recovery,
            "forcing": draw.choice(0, draw.uniform(0.01, 0.1)),
            "year": year,
            "alpha": onset,
            "gamma": recovery,
            "mu": birth,
        },
        populations={"S": draw.uniform(0.9, 1.1) / r0, "E": infected, "I": infected},
        define={"cases": "beta*(1 + forcing*cos(2*pi*t/year))*S*I"},
        drift={
            "S": "mu - cases - mu*S",
            "E": "cases - (alpha + mu)*E",
            "I": "alpha*E - (gamma + mu)*I",
        },
    )
    return Case(model, ode.without_noise(model))


def birth_pulse(draw: Draw) -> Case:
    """A wildlife disease with frequency-dependent transmission and a short breeding season."""
    year, t_end = draw.year_and_horizon(5, 60)
    death = draw.log_uniform(0.1, 1) / year
    recovery = draw.log_uniform(2, 50) / year
    opens = draw.uniform(0.2, 0.5) * year
    length = draw.log_uniform(0.01, 0.25) * year
    capacity = draw.log_uniform(500, 1e6)
    model = Model(
        t_end=t_end,
        parameters={
            "b": draw.uniform(2, 4) * death * year / length,
            "K": capacity,
            "mu": death,
            "beta": draw.uniform(1.5, 4) * recovery,
            "gamma": recovery,
            "alpha": draw.uniform(0, 1) * death,
            "year": year,
            "opens": opens,
            "closes": opens + length,
        },
        populations={"S": draw.uniform(0.3, 0.7) * capacity, "I": draw.count(1, 20)},
        define={
            "N": "S + I",
            "births": "if(opens <= mod(t, year) < closes, b, 0)*N/(1 + N/K)",
            "cases": "beta*S*I/N",
        },
        drift={"S": "births - cases + gamma*I - mu*S", "I": "cases - (gamma + mu + alpha)*I"},
    )
    return Case(model, ode.without_noise(model, periodic(year, t_end, opens, opens + length)))


def vaccine_rollout(draw: Draw) -> Case:
    """An epidemic and a daily number of doses, which outlasts those left to vaccinate."""
    recovery, t_end = draw.rate_and_horizon(20, 300)
    size = draw.log_uniform(1e4, 1e7)
    doses = draw.log_uniform(0.7, 8) * size / t_end
    model = Model(
        t_end=t_end,
        parameters={
            "beta": draw.uniform(1.2, 2.5) * recovery / size,
            "gamma": recovery,
            "births": draw.log_uniform(0.003, 0.1) * doses,
            "doses": doses,
        },
        populations={"S": size, "I": draw.count(5, 100), "R": 0, "V": 0},
        define={"take": "if(S > 0, doses, 0)"},
        drift={
            "S": "births - beta*S*I - take",
            "I": "beta*S*I - gamma*I",
            "R": "gamma*I",
            "V": "take",
        },
    )
    return Case(model, ode.with_quota(model, "S", "doses", inflow="births"))


def pest_control(draw: Draw) -> Case:
    """Spraying and a release of predators whenever a pest reaches its economic threshold."""
    r, t_end = draw.rate_and_horizon(10, 150)
    capacity = draw.log_uniform(100, 1e6)
    threshold = draw.uniform(0.2, 0.6) * capacity
    attack = draw.uniform(5, 20) * r / capacity
    model = Model(
        t_end=t_end,
        parameters={
            "r": r,
            "K": capacity,
            "a": attack,
            "e": draw.uniform(0.005, 0.03),
            "m": draw.uniform(0.3, 1) * r,
            "threshold": threshold,
            "kill": draw.uniform(0.5, 0.9),
            "release": draw.uniform(0.1, 0.8) * r / attack,
        },
        populations={"N": draw.uniform(0.1, 0.8) * threshold, "P": 0.1 * r / attack},
        drift={"N": "r*N*(1 - N/K) - a*N*P", "P": "e*a*N*P - m*P"},
        impulses=(Impulse("when", "N >= threshold", {"N": "(1 - kill)*N", "P": "P + release"}),),
    )
    return Case(model, ode.without_noise(model))


def heat_wave(draw: Draw) -> Case:
    """Two competitors, one of which suffers a short, smooth pulse of mortality."""
    r, t_end = draw.rate_and_horizon(10, 300)
    capacity = draw.log_uniform(100, 1e6)
    peak = draw.uniform(0.05 * t_end, 0.95 * t_end)
    width = draw.log_uniform(5e-5 * t_end, 3e-3 * t_end)
    model = Model(
        t_end=t_end,
        parameters={
            "r1": r,
            "r2": draw.uniform(0.3, 1) * r,
            "K": capacity,
            "c12": draw.uniform(0.6, 1.1),
            "c21": draw.uniform(0.6, 1.1),
            "height": draw.uniform(0.3, 2) / width,
            "peak": peak,
            "width": width,
        },
        populations={
            "x": draw.uniform(0.1, 0.6) * capacity,
            "y": draw.uniform(0.1, 0.6) * capacity,
            "killed": 0,
        },
        define={"deaths": "height*exp(-((t - peak)/width)^2)*x"},
        drift={
            "x": "r1*x*(1 - (x + c12*y)/K) - deaths",
            "y": "r2*y*(1 - (y + c21*x)/K)",
            "killed": "deaths",
        },
    )
    # Restarts across the pulse keep the judge from striding over it.
    return Case(model, ode.without_noise(model, [peak + k * width for k in range(-8, 9)]))


def chemostat(draw: Draw) -> Case:
    """Monod growth, whose uptake of a scarce nutrient is stiff, with a feed that changes once."""
    dilution, t_end = draw.rate_and_horizon(10, 1000)
    feed = draw.log_uniform(1, 1000)
    model = Model(
        t_end=t_end,
        parameters={
            "D": dilution,
            "mu": draw.uniform(1.5, 4) * dilution,
            "Ks": draw.log_uniform(1e-4, 0.1) * feed,
            "Y": draw.uniform(0.2, 0.6),
            "day": draw.uniform(0.2 * t_end, 0.95 * t_end),
            "change": draw.log_uniform(0.3, 3),
        },
        populations={"S": feed, "X": draw.log_uniform(0.001, 0.1) * feed},
        variables={"feed": feed},
        define={"growth": "mu*S/(Ks + S)*X"},
        drift={"S": "D*(feed - S) - growth/Y", "X": "growth - D*X"},
        impulses=(Impulse("when", "t >= day", {"feed": "change*feed"}),),
    )
    return Case(model, ode.without_noise(model))


def sterile_males(draw: Draw) -> Case:
    """Mosquitoes, and releases of sterile males that are switched on and off at two dates."""
    death, t_end = draw.rate_and_horizon(20, 300)
    capacity = draw.log_uniform(1e3, 1e6)
    start = draw.uniform(0.05 * t_end, 0.5 * t_end)
    model = Model(
        t_end=t_end,
        parameters={
            "b": draw.uniform(2, 6) * death,
            "mu": death,
            "K": capacity,
            "effort": draw.log_uniform(0.03, 0.3) * death * capacity,
            "start": start,
            "stop": start + draw.uniform(0.1 * t_end, 0.45 * t_end),
        },
        populations={"N": draw.uniform(0.3, 0.8) * capacity, "M": 0},
        variables={"releases": 0},
        drift={"N": "b*N*(1 - N/K)*N/(N + M) - mu*N", "M": "releases - mu*M"},
        impulses=(
            Impulse("when", "t == start", {"releases": "effort"}),
            Impulse("when", "t == stop", {"releases": "0"}),
        ),
    )
    return Case(model, ode.without_noise(model))


FAMILIES = (
    fishing_season,
    shrinking_habitat,
    culled_gompertz,
    allee_quota,
    fast_prey,
    rosenzweig_macarthur,
    budworm,
    three_stages,
    distancing,
    childhood_disease,
    birth_pulse,
    vaccine_rollout,
    pest_control,
    heat_wave,
    chemostat,
    sterile_males,
)
