"""What the commands return."""

import html
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from shoal import _core
from shoal._arrays import Array, Document, LabelledArrays, label_run, label_scan
from shoal._long_run import LONG_RUN_TABLES, long_run_table

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr
    from matplotlib.figure import Figure


@dataclass
class _Unpickled:
    """Stands in for the library's result in another process."""

    page: str

    def html(self) -> str:
        return self.page


class Result:
    """A command's JSON document. Indexing gives its fields, with NumPy arrays for lists of numbers.

    It prints as the command line's tables, and a notebook shows its report.
    """

    def __init__(self, native: _core.Result) -> None:
        #: False if a validation failed, no point of a scan succeeded, or solve found no answer.
        self.succeeded = native.succeeded()
        self._document = native.document()
        self._text = native.text()
        self._page: _core.Result | _Unpickled = native

    def to_dict(self) -> Document:
        """The document of --json, as plain lists and dicts. None marks what is undefined."""
        return self._document.with_lists()

    def to_html(self) -> str:
        """The report, as one page that holds its figures."""
        return self._page.html() or f"<pre>{html.escape(self._text)}</pre>"

    def __getitem__(self, field: str) -> Any:
        return self._fields[field]

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __repr__(self) -> str:
        return self._text.rstrip()

    def __getstate__(self) -> dict[str, object]:
        state = {**vars(self), "_page": _Unpickled(self._page.html())}
        state["_json"] = state.pop("_document").text()
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._document = _core.Document.parse(vars(self).pop("_json"))

    def _repr_html_(self) -> str | None:
        if not (page := self._page.html()):
            return None
        # The frame keeps the page's styles out of the notebook.
        return (
            f'<iframe sandbox title="Shoal report" srcdoc="{html.escape(page)}" '
            'style="width: 100%; height: 40em; border: 0; resize: vertical"></iframe>'
        )

    @cached_property
    def _fields(self) -> Document:
        fields: Document = _with_matrices(self._document.with_arrays())
        return fields


class _Simulated(Result):
    """Arrays have a dimension for each axis of a scan, and then one for time."""

    @property
    def time(self) -> Array:
        """The saved times."""
        return self._arrays.coordinates["time"]

    @property
    def series(self) -> dict[str, dict[str, Array]]:
        """By name: mean, mean_se, variance, skewness, kurtosis, min, max, and q05 to q95."""
        return self._arrays.by_label("series")

    @property
    def extinction(self) -> dict[str, dict[str, Array]]:
        """By condition: the cumulative probability, and low and high of its 95% interval.

        mean_time, mean_time_se and mean_time_at_least are the same at every time.
        """
        return self._arrays.by_label("condition")

    def to_xarray(self) -> "xr.Dataset":
        """The columns of the CSV files as variables. It needs xarray."""
        return self._arrays.to_xarray()

    def to_pandas(
        self,
        table: Literal[
            "series",
            "extinction",
            "covariance",
            "sample_paths",
            "points",
            "density",
            "autocorrelation",
            "spectrum",
        ] = "series",
    ) -> "pd.DataFrame":
        """The tidy table of the CSV file of that name. It needs pandas."""
        if table in LONG_RUN_TABLES:
            return long_run_table(self._document.with_arrays(), self._arrays.axes, table)
        return self._arrays.to_pandas(table)

    @cached_property
    def _arrays(self) -> LabelledArrays:
        return (label_scan if isinstance(self, Scan) else label_run)(self._document.with_arrays())


class Run(_Simulated):
    """One ensemble."""

    def plot(self, *names: str) -> "Figure":
        """Draws these series and extinction conditions over time, or all. It needs matplotlib."""
        from shoal._plots import plot_run

        return plot_run(self._arrays, names)


class Scan(_Simulated):
    """A grid of ensembles. NaN marks invalid points, and times that a point did not save."""

    def plot(self, *quantities: str) -> "Figure":
        """Draws quantities such as "extinction.predator" or "series.x.mean" at t_end.

        They are lines along one axis, and heat maps over two. It needs matplotlib.
        """
        from shoal._plots import plot_scan

        return plot_scan(self._arrays, quantities)


def _with_matrices(value: Any) -> Any:
    """Stacks each list of equally long arrays."""
    if isinstance(value, dict):
        return {key: _with_matrices(item) for key, item in value.items()}
    if not isinstance(value, list) or not value:
        return value
    items = [_with_matrices(item) for item in value]
    is_matrix = all(isinstance(row, np.ndarray) and row.shape == items[0].shape for row in items)
    return np.array(items) if is_matrix else items
