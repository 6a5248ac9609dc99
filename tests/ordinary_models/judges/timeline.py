"""The pieces of a run within which nothing jumps, so that a solver can restart at each."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ..model import SAVES, Model

# Times that differ by less than this share of the run are one instant.
INSTANT = 1e-12


@dataclass(frozen=True)
class Piece:
    start: float
    end: float
    # The number of the saved time at `end`, if there is one.
    save: int | None
    instant: float

    def inside(self, t: float) -> float:
        """The nearest time at which a coefficient cannot be read on the far side of a jump."""
        return min(max(t, self.start + self.instant / 2), self.end - self.instant / 2)

    def ends_at(self, t: float) -> bool:
        return abs(t - self.end) <= self.instant


def pieces(model: Model, jumps: Iterable[float]) -> Iterator[Piece]:
    instant = INSTANT * model.t_end
    saved = [model.saved_time(save) for save in range(1, SAVES + 1)]
    start = 0.0
    for end in sorted([*saved, *(t for t in jumps if t < model.t_end)]):
        if end - start > instant:
            nearest = round(SAVES * end / model.t_end)
            is_saved = abs(model.saved_time(nearest) - end) <= instant
            yield Piece(start, end, nearest if is_saved else None, instant)
            start = end


def periodic(period: float, t_end: float, *phases: float) -> list[float]:
    """The times at which each of the phases comes round."""
    return [k * period + phase for k in range(int(t_end / period) + 1) for phase in phases]
