"""Robertson's reactions."""

from collections.abc import Iterator

from scipy.integrate import solve_ivp

from .claim import Claim


def robertson() -> tuple[float, float]:
    """The first two concentrations at t = 40,000, by Radau's method."""

    def flow(_t: float, state: list[float]) -> list[float]:
        a, b, c = state
        return [1e4 * b * c - 0.04 * a, 0.04 * a - 1e4 * b * c - 3e7 * b**2, 3e7 * b**2]

    a, b, _ = solve_ivp(flow, (0, 40_000), [1, 0, 0], "Radau", rtol=1e-10, atol=1e-18).y[:, -1]
    return a, b


def claims() -> Iterator[Claim]:
    text = 'RobertsonsReactions...value("a"), #,...value("b"), #,'
    yield Claim("tests/simulation/stability_test.cpp", text, *robertson())
