"""A model together with what a right result must show."""

from dataclasses import dataclass, field

from .model import SAVES, Model

# The saved times that are judged, by their number.
JUDGED_SAVES = (7, 30, 60, SAVES)


class UnreliableError(Exception):
    """A judge cannot vouch for its answer, so the model must be drawn again."""


@dataclass(frozen=True)
class Moments:
    """The true moments of a series at a saved time.

    Without a variance only the mean is judged, by the standard error that Shoal reports. Without
    a kurtosis the standard error of the variance rests on the sample's.
    """

    series: str
    save: int
    mean: float
    variance: float | None = None
    kurtosis: float | None = None


@dataclass(frozen=True)
class Risk:
    """The true probability of an extinction by a saved time."""

    condition: str
    save: int
    probability: float


@dataclass(frozen=True)
class Answer:
    moments: list[Moments] = field(default_factory=list)
    risks: list[Risk] = field(default_factory=list)
    # The largest size of each series in the run, where it may exceed that at the judged times.
    sizes: dict[str, float] = field(default_factory=dict)

    def size(self, series: str) -> float:
        judged = max(abs(moments.mean) for moments in self.moments if moments.series == series)
        return max(judged, self.sizes.get(series, 0.0))


@dataclass(frozen=True)
class Twin:
    """The same model in other units. Its abundances are `abundance` times the original's."""

    model: Model
    abundance: float


@dataclass(frozen=True)
class Case:
    model: Model
    judge: Answer | Twin
