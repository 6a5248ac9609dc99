"""kFoodWeb of tests/theory/documents.hpp, linearised at its equilibrium (2, 1, 0.5)."""

from collections.abc import Iterator

import numpy as np

from .claim import Claim
from .switching import Switching, exact_growth, kronecker_sum, trichotomous

INTERACTIONS = np.array([[-1, -0.4, -0.2], [0.5, -0.8, -0.3], [0.1, 0.4, -0.6]])
JACOBIAN = np.diag([2, 1, 0.5]) @ INTERACTIONS


def moment_growth() -> tuple[float, float]:
    """The first and second moments' rates, from the Kronecker systems of 18 and 54 equations."""
    noises = [
        (trichotomous(0.6, q=0.25, tau=1.5), np.diag([1.0, 0, 0])),
        (Switching((-0.4, 0.4), (0.5, 0.5), tau=0.7), np.diag([0, 0, 1.0])),
    ]
    white = [np.diag([0.3, 0.2, 0]), np.diag([0, 0, 0.25])]
    steady = kronecker_sum(JACOBIAN, JACOBIAN) + sum(np.kron(g, g) for g in white)
    paired = [(noise, kronecker_sum(matrix, matrix)) for noise, matrix in noises]
    return exact_growth(JACOBIAN, noises), exact_growth(steady, paired)


def claims() -> Iterator[Claim]:
    real = np.linalg.eigvals(JACOBIAN).real
    text = 'ThreeSpecies)...["eigenvalues"][0][0], #,...["eigenvalues"][2][0], #,'
    yield Claim("tests/theory/equilibria_test.cpp", text, real.max(), real.min())
    text = '(growth["first"], #,...(growth["second"], #,'
    yield Claim("tests/theory/moments_test.cpp", text, *moment_growth())
