"""The keywords of each command. None leaves one out."""

from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from typing import Literal, SupportsFloat, TypedDict

#: A number, or its text as the command line takes it, such as "1/3".
Number = SupportsFloat | str
Path = str | PathLike[str]


class Options(TypedDict, total=False):
    """The keywords that only Python has."""

    quiet: bool
    progress: Callable[[float], object] | None


# From the table of options; scripts/keywords writes these lines.
class _CommonOptions(Options, total=False):
    paths: Number | None
    seed: Number | None
    set: Mapping[str, Number] | None
    dt: Number | None
    t_end: Number | None
    save_every: Number | None
    pilot: bool
    scheme: Literal["heun", "euler", "milstein", "implicit"] | None
    precision: Literal["single", "double"] | None
    backend: Literal["auto", "cuda", "cpu", "reference"] | None
    threads: Number | None
    devices: Iterable[int] | int | str | None
    out: Path | None


class RunOptions(_CommonOptions, total=False):
    tolerance: Number | None
    rare: str | None
    keep: Number | None
    checkpoint: Path | None
    checkpoint_every: Number | None
    linearized: bool
    long_run: str | None
    burn_in: Number | None


class ScanOptions(_CommonOptions, total=False):
    tolerance: Number | None
    rare: str | None
    keep: Number | None
    checkpoint: Path | None
    checkpoint_every: Number | None
    times: Literal["all", "end"] | None
    analyze: bool
    long_run: str | None
    burn_in: Number | None


class AnalyzeOptions(_CommonOptions, total=False):
    pass


class SolveOptions(_CommonOptions, total=False):
    tolerance: Number | None
    rare: str | None


class ValidateOptions(_CommonOptions, total=False):
    pass


KINDS: dict[str, str] = {
    "paths": "number",
    "seed": "number",
    "set": "assignments",
    "dt": "number",
    "t_end": "number",
    "save_every": "number",
    "tolerance": "number",
    "rare": "text",
    "pilot": "switch",
    "scheme": "text",
    "precision": "text",
    "backend": "text",
    "threads": "number",
    "devices": "devices",
    "out": "path",
    "keep": "number",
    "checkpoint": "path",
    "checkpoint_every": "number",
    "linearized": "switch",
    "times": "text",
    "analyze": "switch",
    "long_run": "text",
    "burn_in": "number",
}
# End of the generated lines.
