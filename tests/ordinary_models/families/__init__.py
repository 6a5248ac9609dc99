"""The families of models. Each is one structure, whose numbers are drawn."""

from collections.abc import Callable
from contextlib import suppress

from ..case import Case, UnreliableError
from ..draw import Draw
from . import deterministic, events, first_passage, invariants, moments

Family = Callable[[Draw], Case]

FAMILIES: tuple[Family, ...] = (
    *deterministic.FAMILIES,
    *moments.FAMILIES,
    *first_passage.FAMILIES,
    *events.FAMILIES,
    *invariants.FAMILIES,
)

MOST_DRAWS = 50


def family_of(index: int) -> Family:
    """The families take turns, so that any stretch of indices is a fair sample."""
    return FAMILIES[index % len(FAMILIES)]


def generate(seed: int, index: int) -> Case:
    family = family_of(index)
    draw = Draw(seed, index)
    for _ in range(MOST_DRAWS):
        with suppress(UnreliableError):
            return family(draw)
    raise UnreliableError(f"none of {MOST_DRAWS} draws of {family.__name__} could be judged")
