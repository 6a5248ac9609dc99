"""Models, and the commands on them."""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Unpack

import numpy as np
import tomli_w

from shoal import _core
from shoal._keywords import (
    AnalyzeOptions,
    Number,
    Options,
    Path,
    RunOptions,
    ScanOptions,
    SolveOptions,
    ValidateOptions,
)
from shoal._listener import Listener
from shoal._options import axis, native_options, number
from shoal._results import Result, Run, Scan


class ResultWarning(UserWarning):
    """A doubt about a result: what the command line prints as "warning:"."""


class Model:
    """A checked model, from load, loads or from_dict. It never changes.

    Each method does what the command of that name does, with the same bits. Their keywords are
    its flags, with underscores for dashes, such as paths, seed, set, dt and t_end; pilot=False is
    --no-pilot. `progress` is a function that is told the share done.
    """

    def __init__(self, native: _core.Model, file: Path) -> None:
        self._native = native
        self._file = os.fspath(file)

    @property
    def text(self) -> str:
        """The model as TOML."""
        return self._native.text()

    def run(self, **options: Unpack[RunOptions]) -> Run:
        """Simulates one ensemble. It also takes `keep`, `linearized` and `checkpoint`."""
        return Run(_call(self._native.run, options))

    def scan(
        self, vary: Mapping[str, Iterable[Number] | str], **options: Unpack[ScanOptions]
    ) -> Scan:
        """Simulates every point of a grid.

        It also takes `keep`, `times`, `analyze` and `checkpoint`.
        Each axis has its values, or a range such as "0:0.3:31" or "0.01:1:9:log".
        """
        axes = [axis(name, values) for name, values in vary.items()]
        return Scan(_call(self._native.scan, options, axes))

    def analyze(self, **options: Unpack[AnalyzeOptions]) -> Result:
        """Gives the theory: growth indices, equilibria, moment stability and covariance."""
        return Result(_call(self._native.analyze, options))

    def solve(
        self,
        parameter: str,
        low: Number,
        high: Number,
        *,
        where: str | None = None,
        minimize: str | None = None,
        maximize: str | None = None,
        **options: Unpack[SolveOptions],
    ) -> Result:
        """Finds where an equation such as "growth_index.y = 0" holds, or a quantity is extreme.

        The answer is the result's "value". If that is None, its "reason" says why.
        """
        question = _core.Question(parameter, number(low), number(high), where, minimize, maximize)
        return Result(_call(self._native.solve, options, question))

    def validate(self, **options: Unpack[ValidateOptions]) -> Result:
        """Checks a backend against the reference. The verdict is the result's "passed"."""
        return Result(_call(self._native.validate, options))

    def __repr__(self) -> str:
        return f"<shoal.Model {self._file!r}>"

    def __reduce__(self) -> tuple[Callable[[str, Path], "Model"], tuple[str, Path]]:
        return loads, (self.text, self._file)


def load(file: Path) -> Model:
    """Reads and checks a model file."""
    return Model(_core.Model.load(file), file)


def loads(text: str, file: Path = "model") -> Model:
    """Checks a model in TOML. `file` names it in messages; its data are read from that folder."""
    return Model(_core.Model.parse(text, file), file)


def from_dict(tables: Mapping[str, object], file: Path = "model") -> Model:
    """Checks a model that is given as the tables of its file. `file` is as in loads."""
    try:
        text = tomli_w.dumps(_plain(tables))
    except TypeError as error:
        raise _core.InputError(
            f"{os.fspath(file)}: {error}\n  A model holds strings, numbers, lists and dicts."
        ) from None
    return loads(text, file)


def _plain(value: object) -> Any:
    """The value with Python's types in place of NumPy's, and strings in place of paths."""
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [_plain(item) for item in value]
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def _call(command: Callable[..., _core.Result], options: Options, *subject: object) -> _core.Result:
    listener = Listener(options.get("quiet", False), options.get("progress"))
    try:
        return command(*subject, native_options(options), listener)
    finally:
        listener.erase_bar()
        # A warning may explain why the command failed.
        for text in listener.warnings:
            warnings.warn(text, ResultWarning, stacklevel=3)
