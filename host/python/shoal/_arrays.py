"""A run's or scan's document as arrays with named dimensions, under the names of the CSV files."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from shoal._core import InputError

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

Array = NDArray[Any]
Document = dict[str, Any]
Dimensions = tuple[str, ...]

_MOMENTS = ("mean", "mean_se", "variance", "skewness", "kurtosis", "min", "max")
_QUANTILES = {"q05": "0.05", "q25": "0.25", "q50": "0.5", "q75": "0.75", "q95": "0.95"}
_MEAN_TIME = ("mean_time", "mean_time_se", "mean_time_at_least")
_RISK = ("probability", "low", "high", *_MEAN_TIME)

#: The dimensions of each table, after the axes of a scan.
_TABLES: dict[str, Dimensions] = {
    "series": ("series", "time"),
    "extinction": ("condition", "time"),
    "covariance": ("series", "other", "time"),
    "sample_paths": ("series", "path", "time"),
    "points": (),
}
_COLUMNS = {
    "series": (*_MOMENTS, *_QUANTILES),
    "extinction": _RISK,
    "covariance": ("covariance",),
    "sample_paths": ("value",),
}


@dataclass
class LabelledArrays:
    axes: Dimensions
    coordinates: dict[str, Array]
    tables: dict[str, dict[str, Array]]
    attributes: Document = field(default_factory=dict)

    def by_label(self, dimension: str) -> dict[str, dict[str, Array]]:
        columns = self.tables["series" if dimension == "series" else "extinction"]
        return {
            str(label): {name: values[..., i, :] for name, values in columns.items()}
            for i, label in enumerate(self.coordinates[dimension])
        }

    def to_xarray(self) -> "xr.Dataset":
        import xarray as xr

        variables = {
            name: (self.axes + _TABLES[table], values.copy())
            for table, columns in self.tables.items()
            for name, values in columns.items()
            if values.size > 0
        }
        used = {dimension for dimensions, _ in variables.values() for dimension in dimensions}
        coordinates = {name: labels for name, labels in self.coordinates.items() if name in used}
        return xr.Dataset(variables, coordinates, self.attributes)

    def to_pandas(self, table: str) -> "pd.DataFrame":
        import pandas as pd

        if table not in self.tables:
            raise InputError(f"there is no table '{table}'. Choose from: {', '.join(self.tables)}.")
        dimensions = self.axes + _TABLES[table]
        labels = np.meshgrid(*(self.coordinates[name] for name in dimensions), indexing="ij")
        columns = dict(zip(dimensions, labels, strict=True)) | self.tables[table]
        return pd.DataFrame({name: values.ravel() for name, values in columns.items()})


def label_run(document: Document) -> LabelledArrays:
    coordinates, tables = _over_time([document], shape=())
    return LabelledArrays((), coordinates, tables, _attributes(document["run"]))


def label_scan(document: Document) -> LabelledArrays:
    points = document["points"]
    shape = tuple(len(values) for values in document["vary"].values())
    coordinates, tables = _over_time(points, shape)
    tables["points"] = _by_point(points, shape)

    taken = {*coordinates, *(name for columns in tables.values() for name in columns)}
    axes = {
        f"vary.{name}" if name in taken else name: np.array(values, dtype=float)
        for name, values in document["vary"].items()
    }
    return LabelledArrays(tuple(axes), axes | coordinates, tables, _attributes(document["run"]))


def _attributes(run: Document) -> Document:
    """Flat, so that netCDF can store them."""
    plain = {name: value for name, value in run.items() if type(value) in (str, int, float)}
    parameters = {f"parameters.{name}": value for name, value in run.get("parameters", {}).items()}
    return plain | parameters | {"model": run["model"]["text"]}


def _over_time(
    points: list[Document], shape: tuple[int, ...]
) -> tuple[dict[str, Array], dict[str, dict[str, Array]]]:
    """Points may differ in their saved times, so the arrays run along all that occur."""
    simulated = [point for point in points if "time" in point]
    first = simulated[0] if simulated else {"series": {}, "extinction": {}}
    kept = (len(paths) for point in simulated for paths in point["sample_paths"].values())
    coordinates: dict[str, Array] = {
        "time": np.unique(np.concatenate([[], *(point["time"] for point in simulated)])),
        "series": np.array(list(first["series"]), dtype=str),
        "other": np.array(list(first["series"]), dtype=str),
        "condition": np.array(list(first["extinction"]), dtype=str),
        "path": np.arange(max(kept, default=0)),
    }
    tables = {
        table: {
            name: np.full(shape + tuple(len(coordinates[d]) for d in _TABLES[table]), np.nan)
            for name in names
        }
        for table, names in _COLUMNS.items()
    }
    for place, point in zip(np.ndindex(shape), points, strict=True):
        if "time" in point:
            saved = np.searchsorted(coordinates["time"], point["time"])
            for table, name, index, values in _curves(point):
                tables[table][name][place + index][saved] = values
    return coordinates, tables


def _curves(point: Document) -> Iterator[tuple[str, str, tuple[int, ...], Array]]:
    """Each array that runs along time, after its table, its column and its index there."""
    for i, (name, series) in enumerate(point["series"].items()):
        for column in _MOMENTS:
            yield "series", column, (i,), series[column]
        for column, level in _QUANTILES.items():
            yield "series", column, (i,), series["quantiles"][level]
        for j, other in enumerate(point["series"]):
            yield "covariance", "covariance", (i, j), point["covariance"][name][other]
        for path, values in enumerate(point["sample_paths"][name]):
            yield "sample_paths", "value", (i, path), values
    for i, extinction in enumerate(point["extinction"].values()):
        for column in _RISK:
            yield "extinction", column, (i,), np.array(extinction.get(column), dtype=float)


def _by_point(points: list[Document], shape: tuple[int, ...]) -> dict[str, Array]:
    columns = _columns_of([dict(_at_end(point)) | dict(_from_theory(point)) for point in points])
    columns["status"] = np.array([point["status"] for point in points])
    columns["error"] = np.array([point["error"] or "" for point in points], dtype=object)
    columns |= _columns_of([dict(_after_status(point)) for point in points])
    return {name: values.reshape(shape) for name, values in columns.items()}


def _columns_of(rows: list[dict[str, float | None]]) -> dict[str, Array]:
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: np.array([row.get(name) for row in rows], dtype=float) for name in names}


def _after_status(point: Document) -> Iterator[tuple[str, float | None]]:
    if point["status"] == "ok":
        for name, extinction in point.get("extinction", {}).items():
            for column in _MEAN_TIME:
                yield f"extinction.{name}.{column}", extinction.get(column)
    yield from _dotted("boundary_abscissa", point.get("boundary_abscissa"))
    for name, rate in point.get("invasion_rate", {}).items():
        yield f"invasion_rate.{name}", rate and rate["mean"]
        for end in ("low", "high"):
            yield f"invasion_rate.{name}.{end}", rate and rate[end]


def _at_end(point: Document) -> Iterator[tuple[str, float | None]]:
    if point["status"] != "ok" or "time" not in point:
        return
    for name, series in point["series"].items():
        for column in ("mean", "mean_se"):
            yield f"series.{name}.{column}", series[column][-1]
    for name, extinction in point["extinction"].items():
        yield f"extinction.{name}", extinction["probability"][-1]
        for end in ("low", "high"):
            yield f"extinction.{name}.{end}", extinction[end][-1]
    yield "failed_paths", point["failed_paths"]


def _from_theory(point: Document) -> Iterator[tuple[str, float | None]]:
    yield from _dotted("growth_index", point.get("growth_index"))
    equilibria = point.get("equilibria")
    if not equilibria or equilibria[0]["absent"]:
        return
    coexistence = equilibria[0]
    for name in ("state", "spectral_abscissa", "moment_growth"):
        yield from _dotted(name, coexistence.get(name))
    for order, closure in (coexistence.get("closure") or {}).items():
        yield from _dotted(f"closure.{order}.growth", closure and closure["growth"])
    for name in ("covariance", "log_mean", "log_covariance"):
        yield from _dotted(name, coexistence.get(name))


def _dotted(name: str, value: Any) -> Iterator[tuple[str, float | None]]:
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _dotted(f"{name}.{key}", item)
    # A whole family that does not apply, such as "covariance", is no quantity.
    elif value is not None or "." in name:
        yield name, value
