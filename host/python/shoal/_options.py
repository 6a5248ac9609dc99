"""Keywords, and their way to the library. It alone judges their values."""

import difflib
import numbers
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from shoal import _core
from shoal._keywords import KINDS, Number, Options


def number(value: Number) -> _core.Number:
    """Keeps every digit: of a 64-bit seed, and of a float."""
    if isinstance(value, str):
        return _core.Number.of_text(value)
    if isinstance(value, numbers.Integral):
        whole = int(value)
        fits = 0 <= whole < 2**64
        return _core.Number.of_whole(whole) if fits else _core.Number.of_text(str(whole))
    return _core.Number.of_real(float(value))


def axis(name: str, values: Iterable[Number] | str) -> _core.Axis:
    items = values if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    return _core.Axis(name, [number(item) for item in items])


def _device_list(devices: Iterable[int] | int | str) -> str:
    if isinstance(devices, Iterable) and not isinstance(devices, str):
        return ",".join(str(device) for device in devices)
    return str(devices)


_CONVERSIONS: dict[str, Callable[[Any], object]] = {
    "switch": bool,
    "number": number,
    "text": str,
    "path": lambda path: path,
    "devices": _device_list,
    "assignments": lambda values: {name: number(value) for name, value in dict(values).items()},
}


def native_options(keywords: Mapping[str, object]) -> _core.Options:
    options = _core.Options()
    for name, value in keywords.items():
        if name in Options.__annotations__:
            continue
        if name not in KINDS:
            raise TypeError(f"unknown keyword '{name}'. {_remedy(name)}")
        if value is None:
            continue
        try:
            setattr(options, name, _CONVERSIONS[KINDS[name]](value))
        except (TypeError, ValueError) as error:
            raise TypeError(f"{name} cannot be {value!r:.200}") from error
    return options


def _remedy(unknown: str) -> str:
    if near := difflib.get_close_matches(unknown, [*KINDS, *Options.__annotations__], n=1):
        return f"Did you mean '{near[0]}'?"
    return f"A parameter is changed with set={{'{unknown}': ...}}."
