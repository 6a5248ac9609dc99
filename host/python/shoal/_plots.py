"""Figures with matplotlib, which only this module imports."""

import math
from collections.abc import Collection, Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from shoal._arrays import Array, LabelledArrays
from shoal._core import InputError

_MOST_COLUMNS = 3
_STANDARD_ERRORS_FOR_95 = 1.96


def plot_run(arrays: LabelledArrays, names: Sequence[str]) -> Figure:
    series, extinction = arrays.by_label("series"), arrays.by_label("condition")
    _require_known(names, [*series, *extinction])
    fans = [name for name in series if not names or name in names]
    risks = [name for name in extinction if not names or name in names]
    figure, panels = _panels(len(fans) + len(risks))
    time = arrays.coordinates["time"]
    samples = dict(zip(series, arrays.tables["sample_paths"]["value"], strict=True))

    for panel, name in zip(panels, fans, strict=False):
        _draw_fan(panel, time, series[name], samples[name])
        panel.set(xlabel="t", ylabel=name)
    if fans:
        panels[0].legend(fontsize="small")
    for panel, name in zip(panels[len(fans) :], risks, strict=True):
        risk = extinction[name]
        _draw_estimate(panel, time, risk["probability"], (risk["low"], risk["high"]))
        panel.set(xlabel="t", ylabel=f"probability of extinction: {name}")
    return figure


def plot_scan(arrays: LabelledArrays, quantities: Sequence[str]) -> Figure:
    columns = {
        name: values for name, values in arrays.tables["points"].items() if values.dtype == float
    }
    _require_known(quantities, columns)
    axes = [name for name in arrays.axes if len(arrays.coordinates[name]) > 1] or [arrays.axes[0]]
    if len(axes) > 2:
        raise InputError("a figure shows up to two axes. Select a slice from to_xarray().")
    chosen = quantities or [name for name in columns if _is_headline(name)]
    if not chosen:
        raise InputError("no point of the scan has a result to draw. See its warnings.")

    orders = [np.argsort(arrays.coordinates[name]) for name in axes]
    ticks = [arrays.coordinates[name][order] for name, order in zip(axes, orders, strict=True)]
    shape = [len(order) for order in orders]
    columns = {name: values.reshape(shape)[np.ix_(*orders)] for name, values in columns.items()}

    figure, panels = _panels(len(chosen))
    for panel, name in zip(panels, chosen, strict=True):
        if len(axes) == 1:
            _draw_estimate(panel, ticks[0], columns[name], _interval(name, columns), marker=".")
            panel.set(xlabel=axes[0], ylabel=name)
        else:
            figure.colorbar(panel.pcolormesh(*ticks, columns[name].T), label=name)
            panel.set(xlabel=axes[0], ylabel=axes[1])
    return figure


def _is_headline(quantity: str) -> bool:
    family, *rest = quantity.split(".")
    if family == "series":
        return rest[-1] == "mean"
    families = ("extinction", "growth_index", "invasion_rate", "moment_growth")
    return family in families and len(rest) == 1


def _interval(name: str, columns: dict[str, Array]) -> tuple[Array, Array] | None:
    if f"{name}.low" in columns:
        return columns[f"{name}.low"], columns[f"{name}.high"]
    if f"{name}_se" in columns:
        margin = _STANDARD_ERRORS_FOR_95 * columns[f"{name}_se"]
        return columns[name] - margin, columns[name] + margin
    return None


def _require_known(names: Sequence[str], known: Collection[str]) -> None:
    for name in names:
        if name not in known:
            raise InputError(f"the result has no '{name}'. Choose from: {', '.join(known)}.")


def _panels(count: int) -> tuple[Figure, list[Axes]]:
    rows = math.ceil(count / _MOST_COLUMNS)
    columns = math.ceil(count / rows)
    figure = plt.figure(figsize=(4.2 * columns, 3.2 * rows), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, i + 1) for i in range(count)]


def _draw_fan(panel: Axes, time: Array, series: dict[str, Array], samples: Array) -> None:
    for low, high, label, alpha in (("q05", "q95", "5-95%", 0.2), ("q25", "q75", "25-75%", 0.4)):
        panel.fill_between(
            time, series[low], series[high], color="C0", alpha=alpha, linewidth=0, label=label
        )
    panel.plot(time, series["q50"], color="C0", label="median")
    panel.plot(time, series["mean"], color="C1", linestyle="--", label="mean")
    for path in samples:
        panel.plot(time, path, color="0.4", linewidth=0.5)


def _draw_estimate(
    panel: Axes, x: Array, y: Array, interval: tuple[Array, Array] | None, marker: str = ""
) -> None:
    panel.plot(x, y, color="C0", marker=marker)
    if interval is not None:
        panel.fill_between(x, *interval, color="C0", alpha=0.25, linewidth=0)
