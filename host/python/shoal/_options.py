"""Keywords, and their way to the library. It alone judges their values."""

import difflib
import numbers
from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from typing import Any, Literal, SupportsFloat, TypedDict

from shoal import _core

#: A number, or its text as the command line takes it, such as "1/3".
Number = SupportsFloat | str
Path = str | PathLike[str]


class Options(TypedDict, total=False):
    """The flags that all commands share. None leaves one out."""

    paths: Number | None
    seed: Number | None
    set: Mapping[str, Number] | None
    dt: Number | None
    t_end: Number | None
    save_every: Number | None
    tolerance: Number | None
    rare: str | None
    pilot: bool
    scheme: Literal["heun", "euler", "milstein", "implicit"] | None
    precision: Literal["single", "double"] | None
    backend: Literal["auto", "cuda", "cpu", "reference"] | None
    threads: Number | None
    devices: Iterable[int] | int | str | None
    out: Path | None
    quiet: bool
    progress: Callable[[float], object] | None


class _EnsembleOptions(Options, total=False):
    keep: Number | None
    checkpoint: Path | None
    checkpoint_every: Number | None


class RunOptions(_EnsembleOptions, total=False):
    linearized: bool


class ScanOptions(_EnsembleOptions, total=False):
    times: Literal["all", "end"] | None
    analyze: bool


def number(value: Number) -> _core.Number:
    """Keeps every digit: of a 64-bit seed, and of a float."""
    if isinstance(value, str):
        return _core.Number(value)
    if isinstance(value, numbers.Integral):
        return _core.Number(str(int(value)))
    return _core.Number(repr(float(value)))


def axis(name: str, values: Iterable[Number] | str) -> _core.Axis:
    items = values if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    return _core.Axis(name, [number(item) for item in items])


def _device_list(devices: Iterable[int] | int | str) -> str:
    if isinstance(devices, Iterable) and not isinstance(devices, str):
        return ",".join(str(device) for device in devices)
    return str(devices)


_CONVERSIONS: dict[str, Callable[[Any], object]] = {
    **dict.fromkeys(
        ["paths", "seed", "dt", "t_end", "save_every", "tolerance", "threads", "keep"], number
    ),
    **dict.fromkeys(["rare", "scheme", "precision", "backend", "times"], str),
    **dict.fromkeys(["pilot", "linearized", "analyze"], bool),
    "set": lambda values: {name: number(value) for name, value in dict(values).items()},
    **dict.fromkeys(["out", "checkpoint"], lambda path: path),
    "checkpoint_every": number,
    "devices": _device_list,
}
_LISTENER_KEYWORDS = ("quiet", "progress")


def native_options(keywords: Mapping[str, object]) -> _core.Options:
    options = _core.Options()
    for name, value in keywords.items():
        if name in _LISTENER_KEYWORDS:
            continue
        if name not in _CONVERSIONS:
            raise TypeError(f"unknown keyword '{name}'. {_remedy(name)}")
        if value is None:
            continue
        try:
            setattr(options, name, _CONVERSIONS[name](value))
        except (TypeError, ValueError) as error:
            raise TypeError(f"{name} cannot be {value!r:.200}") from error
    return options


def _remedy(unknown: str) -> str:
    if near := difflib.get_close_matches(unknown, [*_CONVERSIONS, *_LISTENER_KEYWORDS], n=1):
        return f"Did you mean '{near[0]}'?"
    return f"A parameter is changed with set={{'{unknown}': ...}}."
