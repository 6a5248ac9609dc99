"""Small populations of whole individuals, judged by the master equation."""

from ..case import Case
from ..draw import Draw
from ..judges import master_equation
from ..judges.master_equation import Event
from ..judges.timeline import periodic
from ..model import Model


def ward_outbreak(draw: Draw) -> Case:
    """SIS in a closed group, until the infection fades out."""
    recovery, t_end = draw.rate_and_horizon(5, 60)
    size, infected = draw.count(10, 60), draw.count(1, 5)
    events = [Event("beta*S*I/(S + I)", {"S": -1, "I": 1}), Event("gamma*I", {"S": 1, "I": -1})]
    model = Model(
        t_end=t_end,
        parameters={"beta": draw.uniform(1, 2.5) * recovery, "gamma": recovery},
        populations={"S": size - infected, "I": infected},
        impulses=tuple(event.impulse() for event in events),
        extinction={"cleared": "I < 1"},
    )
    return Case(model, master_equation.solve(model, events, size))


def lethal_infection(draw: Draw) -> Case:
    """A disease that may kill a whole herd, whereupon its transmission is 0/0."""
    death, t_end = draw.rate_and_horizon(5, 40)
    size, infected = draw.count(8, 40), draw.count(1, 3)
    events = [Event("beta*S*I/(S + I)", {"S": -1, "I": 1}), Event("alpha*I", {"I": -1})]
    model = Model(
        t_end=t_end,
        parameters={"beta": draw.uniform(1, 4) * death, "alpha": death},
        populations={"S": size - infected, "I": infected},
        impulses=tuple(event.impulse() for event in events),
        extinction={"herd": "S + I < 1", "disease": "I < 1"},
    )
    return Case(model, master_equation.solve(model, events, size))


def migration_window(draw: Draw) -> Case:
    """Arrivals in a short window of each year, and deaths all year round."""
    year, t_end = draw.year_and_horizon(3, 40)
    season = draw.log_uniform(0.003, 0.15) * year
    events = [
        Event("arrivals", {"N": 1}, season="if(mod(t, year) < season, 1, 0)"),
        Event("mu*N", {"N": -1}),
    ]
    model = Model(
        t_end=t_end,
        parameters={
            "arrivals": draw.log_uniform(3, 25) / season,
            "mu": draw.log_uniform(0.2, 1.5) / year,
            "year": year,
            "season": season,
        },
        populations={"N": draw.count(1, 20)},
        impulses=tuple(event.impulse() for event in events),
    )
    jumps = periodic(year, t_end, 0, season)
    return Case(model, master_equation.solve(model, events, 250, jumps))


def island_birds(draw: Draw) -> Case:
    """A logistic birth-death process with a yearly cycle of births."""
    year, t_end = draw.year_and_horizon(10, 60)
    death = draw.log_uniform(0.2, 0.8) / year
    birth = draw.uniform(1.2, 2) * death
    capacity = draw.count(8, 30)
    events = [
        Event("b*N", {"N": 1}, season="(1 + swing*sin(2*pi*t/year))"),
        Event("(d + (b - d)*N/K)*N", {"N": -1}),
    ]
    model = Model(
        t_end=t_end,
        parameters={
            "b": birth,
            "d": death,
            "K": capacity,
            "swing": draw.uniform(0.3, 1),
            "year": year,
        },
        populations={"N": draw.count(3, capacity)},
        impulses=tuple(event.impulse() for event in events),
        extinction={"gone": "N < 1"},
    )
    return Case(model, master_equation.solve(model, events, 3 * capacity + 60))


FAMILIES = (ward_outbreak, lethal_infection, migration_window, island_birds)
