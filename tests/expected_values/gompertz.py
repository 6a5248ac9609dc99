"""examples/gompertz.toml, which is linear in X = ln N and its two noises."""

from collections.abc import Iterator

import numpy as np
from scipy.linalg import expm, solve_continuous_lyapunov
from scipy.optimize import minimize_scalar

from .claim import Claim, Prefix
from .switching import Array

K = 0.21
DECAY = np.array([0.4, 0.3])
NOISE_VARIANCE = np.array([3, 2.5]) * DECAY


def competition(k: float) -> Array:
    return np.array([[0.5, k], [1, 2.5]])


def covariance(k: float, t: float | None = None) -> tuple[float, float, float]:
    """Var X1, Var X2 and their covariance: at rest by Lyapunov's equation, or at the time t.

    X starts at a point, and the noises from their stationary laws.
    """
    drift = np.block([[-competition(k), np.eye(2)], [np.zeros((2, 2)), -np.diag(DECAY)]])
    moments = solve_continuous_lyapunov(drift, -np.diag([0, 0, *(2 * DECAY * NOISE_VARIANCE)]))
    if t is not None:
        flow = expm(drift * t)
        moments = moments + flow @ (np.diag([0, 0, *NOISE_VARIANCE]) - moments) @ flow.T
    return moments[0, 0], moments[1, 1], moments[0, 1]


def largest_effort() -> float:
    """The effort E at which the equilibrium of X1, a linear function of it, is 0."""
    unharvested = np.linalg.solve(competition(K), [4.34, 16.5])
    loss = np.linalg.solve(competition(K), [0.5, 0.5])
    return unharvested[0] / loss[0]


def least_variance() -> tuple[float, float]:
    """The k at which Var X1 at rest is least, and that variance, by Brent's method."""
    least = minimize_scalar(lambda k: covariance(k)[0], (-10, -5, 0), tol=1e-10)
    return least.x, least.fun


def claims() -> Iterator[Claim]:
    papers = "tests/theory/papers_test.cpp"
    examples = "tests/simulation/examples_test.cpp"
    for k in (0, K, 0.44, 1):
        text = f"StationaryCovariance)...Covariances{{{k}, #, #, #}}"
        yield Claim(papers, text, *covariance(k))
        yield Claim(examples, f'"k", {k}}}}}), 100, #, #, #)', *covariance(k))
        yield Claim("docs/papers/gompertz.md", f"| {k} | # | # | # |", *covariance(k))
    for t in (1, 5, 20):
        yield Claim(papers, f"CovarianceInTime)...Covariances{{{t}, #, #, #}}", *covariance(K, t))
        yield Claim(examples, f"expect_log_moments(result, {t}, #, #, #)", *covariance(K, t))
    yield Claim(papers, '{"E", #}...["N1"]["N1"], #,', largest_effort(), covariance(K)[0])
    yield Claim("tests/theory/commands_test.cpp", 'N1.N1,5,#"', Prefix(covariance(K, 5)[0]))

    file = "tests/theory/solve_test.cpp"
    yield Claim(file, '"log_mean.N1", 0})["value"], #,', largest_effort())
    yield Claim(file, 'AtNegativeK)...["value"], #,...["reached"], #,', *least_variance())
    yield Claim(file, '"log_covariance.N2.N1", #}', covariance(1)[2])
