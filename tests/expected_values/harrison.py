"""examples/harrison.toml, linearised at the equilibrium where both species live."""

from collections.abc import Callable, Iterator
from functools import cache

import numpy as np
from scipy.linalg import expm
from scipy.optimize import brentq

from .claim import Claim, Prefix, slots
from .switching import Array, Switching, abscissa, exact_growth, trichotomous

R1, ALPHA, M, R2, MU, C, Q = 1.5, 0.1, 0.6, 0.2, 0.4, 0.1, 0.3
START = (0.6, 3)
# Each setting is sigma1, sigma2 and tau.
Setting = tuple[float, float, float]
IN_THE_FILE = (0.05, 0.07, 3)
TABLE = [
    (0.07, 0.06, 0.2),
    (0.07, 0.06, 3),
    (0.02, 0.02, 0.1),
    (0.02, 0.02, 5),
    (0.01, 0.01, 3),
    IN_THE_FILE,
]


def noise(intensity: float, tau: float) -> Switching:
    """The noise whose intensity 4 q a^2 tau is that given."""
    return trichotomous(np.sqrt(intensity / (4 * Q * tau)), Q, tau)


@cache
def equilibrium() -> tuple[float, float]:
    """The root of the prey's growth rate along the line on which the predator's is 0."""

    def prey(y: float) -> float:
        return R2 * (1 + C * y) / MU

    y = brentq(lambda y: R1 - ALPHA * prey(y) - M * y / (1 + C * y), 0, 100, xtol=1e-15)
    return prey(y), y


def jacobian() -> Array:
    """The derivatives of the drift at the equilibrium."""
    x, y = equilibrium()
    crowding = 1 + C * y
    return np.array(
        [[-ALPHA * x, -M * x / crowding**2], [MU * y / crowding, -MU * C * x * y / crowding**2]]
    )


def coefficients(order: int) -> list[Array]:
    """The steady matrix and those of the two noises, for (x, y) or for (xx, xy, yy)."""
    first = [jacobian(), np.diag([1.0, 0]), np.diag([0, 1.0])]
    if order == 1:
        return first
    return [
        np.array([[2 * a, 2 * b, 0], [c, a + d, b], [0, 2 * c, 2 * d]]) for (a, b), (c, d) in first
    ]


def growth(order: int, setting: Setting) -> float:
    """The exact growth rate of the moments, on the chain of the noises' nine states."""
    *intensities, tau = setting
    steady, *matrices = coefficients(order)
    noises = [noise(intensity, tau) for intensity in intensities]
    return exact_growth(steady, list(zip(noises, matrices, strict=True)))


def closure(order: int, setting: Setting, *, as_printed: bool = False) -> Array:
    """Shapiro and Loginov's closure, for the moments and their products with each noise.

    As printed, it has twice the variance, and leaves the products with xy undamped.
    """
    *intensities, tau = setting
    steady, first, second = coefficients(order)
    v1, v2 = ((2 if as_printed else 1) * noise(each, tau).variance for each in intensities)
    damping = np.diag([1, 0, 1]) if as_printed and order == 2 else np.eye(len(steady))
    damped, zero = steady - damping / tau, np.zeros_like(steady)
    return np.block(
        [[steady, first, second], [v1 * first, damped, zero], [v2 * second, zero, damped]]
    )


def hurwitz_determinants(polynomial: Array) -> list[float]:
    """The leading minors of the Hurwitz matrix."""
    n = len(polynomial) - 1
    padded = np.pad(polynomial, n)
    matrix = np.array([[padded[n + 2 * j - i + 1] for j in range(n)] for i in range(n)])
    return [np.linalg.det(matrix[:size, :size]) for size in range(1, n + 1)]


def closed_means(t: float) -> Array:
    """The closure's mean deviations of x and y at the time t, by the matrix exponential."""
    return expm(closure(1, IN_THE_FILE) * t)[:2, :2] @ np.subtract(START, equilibrium())


def border(order: int, setting: Callable[[float], Setting], low: float, high: float) -> float:
    """Where along a line of settings the exact growth rate is 0, by Brent's method."""
    return brentq(lambda value: growth(order, setting(value)), low, high, xtol=1e-13)


def claims() -> Iterator[Claim]:
    file, page = "tests/theory/papers_test.cpp", "docs/papers/harrison.md"
    x, y = equilibrium()
    yield Claim(file, '[0]["state"]["x"], #,...[0]["state"]["y"], #,', x, y)
    root = max(np.linalg.eigvals(jacobian()), key=np.imag)
    for index, part in (("[0][0]", root.real), ("[0][1]", root.imag), ("[1][1]", -root.imag)):
        yield Claim(file, f'["eigenvalues"]{index}, #,', part)

    for setting in TABLE:
        label = ", ".join(map(str, setting))
        first, second = ([growth(n, setting), abscissa(closure(n, setting))] for n in (1, 2))
        printed = [abscissa(closure(n, setting, as_printed=True)) for n in (1, 2)]
        yield Claim(file, f"Row{{{label}, {slots(4)}}}", *first, *second)
        row = f"| {label} | {slots(6, ' | ')} |"
        yield Claim(page, row, *first, printed[0], *second, printed[1])

    polynomial = np.poly(closure(1, IN_THE_FILE)).real
    yield Claim(file, '["first"]["polynomial"]...{' + slots(7), *polynomial)
    yield Claim(file, '["first"]["hurwitz"]...{' + slots(6), *hurwitz_determinants(polynomial))
    yield Claim(file, '["first"]["x"][1], #,...["first"]["y"][1], #,', *closed_means(10))

    file = "tests/theory/commands_test.cpp"
    yield Claim(file, '["moment_growth"]["second"], #,', growth(2, IN_THE_FILE))
    yield Claim(file, 'n3,1.5,-0.2,#"', Prefix(x))
    yield Claim(file, '["mean"][0], 1 - #,', x)

    for order, name in ((1, "first"), (2, "second")):
        for tau in (0.2, 3):
            sigma = border(order, lambda sigma, tau=tau: (sigma, sigma, tau), 0, 0.5)
            yield Claim("tests/theory/solve_test.cpp", f'critical("{name}", {tau}), #,', sigma)
            yield Claim(page, f'{name} = 0" --set tau={tau} sigma1 = #', sigma)
    yield Claim(page, "sigma2=0 sigma1 = #", border(1, lambda sigma: (sigma, 0, 0.2), 0, 0.5))
    yield Claim(page, "sigma1=0 sigma2 = #", border(1, lambda sigma: (0, sigma, 0.2), 0, 0.5))
    yield Claim(page, "sigma2=0.06 tau = #", border(2, lambda tau: (0.07, 0.06, tau), 0.1, 5))
