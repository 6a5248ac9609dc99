"""Distributions and first-passage probabilities that are known in closed form."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from ..case import Moments

Array = NDArray[np.float64]

# Beyond this kurtosis a few paths carry the moments, whose errors are then far from normal.
LARGEST_KURTOSIS = 50


def of_distribution(series: str, save: int, values: Array, probabilities: Array) -> list[Moments]:
    """The moments of a discrete distribution, or none if a sample could not be held to them."""
    mean = float(probabilities @ values)
    variance, fourth = (float(probabilities @ (values - mean) ** k) for k in (2, 4))
    if variance < 1e-6 or fourth > LARGEST_KURTOSIS * variance**2:
        return []
    return [Moments(series, save, mean, variance, fourth / variance**2)]


def lognormal(series: str, save: int, log_mean: float, log_variance: float) -> Moments:
    mean = math.exp(log_mean + log_variance / 2)
    w = math.exp(log_variance)
    kurtosis = w**4 + 2 * w**3 + 3 * w**2 - 3
    if kurtosis > LARGEST_KURTOSIS:
        return Moments(series, save, mean)
    return Moments(series, save, mean, mean**2 * (w - 1), kurtosis)


def stationary_theta_logistic(
    series: str, save: int, r: float, capacity: float, theta: float, sigma: float
) -> Moments:
    """Under dN = r N (1 - (N/K)^theta) dt + sigma N dB, (N/K)^theta tends to a gamma law."""
    shape = (2 * r / sigma**2 - 1) / theta
    scale = theta * sigma**2 / (2 * r)
    m1, m2, m3, m4 = (
        float(capacity**k * scale ** (k / theta) * special.poch(shape, k / theta))
        for k in (1, 2, 3, 4)
    )
    variance = m2 - m1**2
    fourth = m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4
    return Moments(series, save, m1, variance, fourth / variance**2)


def passage(distance: float, speed: float, sigma: float, t: ArrayLike) -> Array:
    """The probability that Brownian motion has reached a level by t. `speed` is towards it."""
    t = np.asarray(t, dtype=float)
    spread = sigma * np.sqrt(t)
    mirrored = 2 * speed * distance / sigma**2 + special.log_ndtr(-(distance + speed * t) / spread)
    return special.ndtr((speed * t - distance) / spread) + np.exp(mirrored)


def upcrossings(distance: float, up: float, down: float, sigma: float, t: float) -> Array:
    """The distribution of how often Brownian motion has gone up between two levels by t.

    It starts on the lower level with the speed `up`, and turns round at each level. Passages at
    one speed add up to a passage over their total distance, so the time of the k-th upcrossing
    is the sum of just two inverse Gaussian times.
    """
    edges = np.linspace(0, t, 20_001)
    remaining = t - (edges[:-1] + edges[1:]) / 2
    at_least = [1.0, float(passage(distance, up, sigma, t))]
    while at_least[-1] > 1e-12:
        k = len(at_least)
        rises = np.diff(passage(k * distance, up, sigma, edges[1:]), prepend=0)
        at_least.append(float(rises @ passage((k - 1) * distance, down, sigma, remaining)))
    return -np.diff(at_least, append=0)
