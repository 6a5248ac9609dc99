"""Constants that are a formula or a quantile, written out in digits."""

from collections.abc import Iterator
from math import exp, expm1, log, sqrt

from scipy import special, stats
from scipy.stats import norm

from .claim import Claim, Prefix


def clopper_pearson(events: int, trials: int) -> tuple[float, float]:
    """The exact 95% interval of a probability, from quantiles of the beta law."""
    low = stats.beta.ppf(0.025, events, trials - events + 1) if events else 0.0
    return low, stats.beta.ppf(0.975, events + 1, trials - events)


def grizzly_risk(years: float) -> float:
    """The risk that 99 bears fall to 20.

    If it comes, the fall takes the inverse Gaussian time that it would under the opposite drift.
    """
    drift, variance, distance = 0.02134, 0.01305, log(99 / 20)
    shape = distance**2 / variance
    ever = exp(-2 * drift * distance / variance)
    return ever * stats.invgauss.cdf(years, distance / drift / shape, scale=shape)


def birth_and_death_risk(birth: float, death: float, t: float) -> float:
    """Kendall's probability that the line of one individual has died out."""
    growth = exp((birth - death) * t)
    return death * (growth - 1) / (birth * growth - death)


def lognormal_skewness(sigma: float) -> float:
    """The skewness of exp(sigma Z), for a standard normal Z."""
    return (exp(sigma**2) + 2) * sqrt(expm1(sigma**2))


def claims() -> Iterator[Claim]:
    file = "tests/analysis/intervals_test.cpp"
    for text, events, trials in (("3, 20", 3, 20), ("150'000, 1'000'000", 150_000, 10**6)):
        yield Claim(file, f"({text}).low, #,...({text}).high, #,", *clopper_pearson(events, trials))
    yield Claim(file, "0.5 + # * 0.5e-6", norm.ppf(0.975))
    file = "tests/cli/run_test.cpp"
    yield Claim(file, '+0 to #"', clopper_pearson(0, 100)[1])
    yield Claim(file, 'prey,0,0,0,#"', Prefix(clopper_pearson(0, 100)[1]))
    yield Claim("tests/cli/ordinary_cases_test.cpp", "std::log(2) + # *", -special.zeta(0.5))

    file = "tests/report/commands_test.cpp"
    yield Claim(file, "its sign at take = #.", -expm1(-7 / 8))
    yield Claim(file, "N1 = #, N2 = # is stable", exp(6), exp(4))

    # By reflection, Brownian motion reaches a level twice as often as it ends beyond it.
    ruin = 2 * norm.cdf(-1)
    file = "tests/simulation/extinction_test.cpp"
    for name in ("plain", "above", "first"):
        yield Claim(file, f'end.extinct("{name}", #)', ruin)
    # Feller's diffusion dX = sqrt(2 X) dW has died out with the probability exp(-X/t).
    yield Claim(file, 'extinct("gone", #)', exp(-1))
    for years in (20, 50, 100):
        yield Claim(file, f'At(result, {years})...extinct("quasi", #)', grizzly_risk(years))
    file = "tests/simulation/viability_test.cpp"
    yield Claim(file, 'At(result, 50).rarely_extinct("bears", #)', grizzly_risk(50))
    yield Claim(file, 'At(result).extinct("bears", #)', grizzly_risk(100))
    yield Claim("tests/simulation/coverage_test.cpp", "probability[0] - #)", ruin)

    # The median of exp(W - t/2) at t = 1.
    median = exp(-0.5)
    yield Claim(
        "tests/simulation/noise_test.cpp", "density = 1 / (# *...paths)}, #)", *[median] * 2
    )
    file = "tests/simulation/populations_test.cpp"
    yield Claim(file, "x.skewness.back()...paths))}, #)", lognormal_skewness(0.1))
    # The median of the half-normal law, and its density there.
    quartile = norm.ppf(0.75)
    yield Claim(file, "quantiles[2].back(), #, 4 * 0.5 / # /", quartile, 2 * norm.pdf(quartile))
    yield Claim("tests/simulation/rare_test.cpp", "kStudent = #;", stats.t.ppf(0.975, 19))
    file = "tests/simulation/rates_test.cpp"
    # The rate t adds up to a hazard of 1/2.
    yield Claim(file, 'extinct("any", 1 - #)', exp(-0.5))
    yield Claim(file, 'extinct("gone", #)', birth_and_death_risk(2, 1, 2))
    file = "tests/simulation/regimes_test.cpp"
    # A chain that starts off, and switches on at the rate 0.1 and off at the rate 1.
    on = -expm1(-1.1) * 0.1 / 1.1
    yield Claim(file, 'mean("now_on"), #)...(0.1 - #)', on, on)
    # The mean of exp(W) at t = 1.
    yield Claim(file, 'mean("X"), #)', exp(0.5))

    file = "tests/theory/solve_test.cpp"
    yield Claim(file, "const double p = #;", ruin)
    yield Claim(file, '"extinction.ruin", #}', ruin)
    yield Claim(file, "(1 - p) / 40'000) / #,", 2 * norm.pdf(1))
    z = norm.ppf(0.95)
    yield Claim(file, "quantiles.0.05\", 0}), #,...40'000) / #,", z - 1, norm.pdf(z))
