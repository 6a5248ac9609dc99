"""Moments of linear equations whose coefficients switch at random."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import product

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import block_diag

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Switching:
    """A noise that is drawn afresh from its law at the rate 1/tau."""

    values: Sequence[float]
    law: Sequence[float]
    tau: float

    @property
    def variance(self) -> float:
        return float(np.dot(self.law, np.square(self.values)))


def trichotomous(amplitude: float, q: float, tau: float) -> Switching:
    return Switching((-amplitude, 0, amplitude), (q, 1 - 2 * q, q), tau)


def kronecker_sum(a: Array, b: Array) -> Array:
    return np.kron(a, np.eye(len(b))) + np.kron(np.eye(len(a)), b)


def abscissa(matrix: Array) -> float:
    """The largest real part of an eigenvalue."""
    return float(np.linalg.eigvals(matrix).real.max())


def exact_growth(steady: Array, noises: Sequence[tuple[Switching, Array]]) -> float:
    """The growth rate of E u, where du/dt = (steady + the sum of each noise times its matrix) u.

    The noises form one Markov chain, and the means of u on its states obey a linear system.
    """
    chains = [
        (np.outer(noise.law, np.ones(len(noise.law))) - np.eye(len(noise.law))) / noise.tau
        for noise, _ in noises
    ]
    terms = [[value * matrix for value in noise.values] for noise, matrix in noises]
    within = block_diag(*(steady + sum(state) for state in product(*terms)))
    return abscissa(within + np.kron(reduce(kronecker_sum, chains), np.eye(len(steady))))
