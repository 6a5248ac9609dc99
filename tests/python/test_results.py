"""Arrays, tables, figures and the notebook's display."""

import html
import pickle
import subprocess
import sys

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import shoal


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def assert_is_file(table, file):
    written = pd.read_csv(file)
    if "error" in written:
        written["error"] = written["error"].fillna("")
    # The files have each covariance in one order only.
    table = table.drop(columns=["covariance.y.x", "log_covariance.y.x"], errors="ignore")
    if "other" in table:
        table = table.merge(written[["series", "other"]].drop_duplicates())
    keys = [name for name in written if name in ("series", "other", "condition", "path", "time")]
    keys = list(written.columns[: written.columns.get_loc(keys[-1]) + 1]) if keys else []
    table, written = (t.sort_values(keys).reset_index(drop=True) for t in (table, written))
    pd.testing.assert_frame_equal(table, written, check_dtype=False, check_exact=True)


@pytest.mark.parametrize("table", ["density", "autocorrelation", "spectrum"])
def test_the_long_run_is_its_csv_files(table, tmp_path):
    model = shoal.loads(
        "parameters.a = 0.5\nvariables.x = 0\nrun.t_end = 200\n"
        "impulse = [{ every = 1, set.x = 'a*x + normal(0, 1)' }]"
    )
    scan = model.scan({"a": [0, 0.5]}, paths=100, long_run="x", burn_in=20, out=tmp_path)
    written = pd.read_csv(tmp_path / f"{table}.csv", float_precision="round_trip")
    assert set(written["a"]) == {0, 0.5}
    pd.testing.assert_frame_equal(scan.to_pandas(table), written, check_dtype=False)
    run = model.run(paths=100, long_run="x", out=tmp_path)
    assert list(run.to_pandas(table)) == list(written)[1:]
    assert (tmp_path / f"{table}-x.svg").exists()


def test_arrays_hold_the_closed_form(model):
    run = model.run(paths=4000)
    np.testing.assert_array_equal(run.time, [0, 0.5, 1, 1.5, 2])
    x = run.series["x"]
    assert np.all(abs(x["mean"] - np.exp(0.1 * run.time)) <= 4 * x["mean_se"])
    assert run.extinction["low"]["probability"][0] == 0


def test_fields_are_arrays_with_nan_for_null(model):
    run = model.run(keep=3)
    assert run.to_dict()["series"]["x"]["skewness"][0] is None
    assert np.isnan(run["series"]["x"]["skewness"][0])
    assert run["sample_paths"]["x"].shape == (3, 5)
    assert run["histogram"]["x"]["counts"].sum() == 1000
    assert list(run) == list(run.to_dict())


@pytest.mark.parametrize("table", ["series", "extinction", "covariance", "sample_paths"])
def test_tables_are_the_csv_files(table, model, tmp_path):
    run = model.run(keep=2, out=tmp_path / "run")
    assert_is_file(run.to_pandas(table), tmp_path / "run" / f"{table}.csv")
    scan = model.scan({"r": [0.2, 0], "x": [1, 2, 3]}, keep=2, out=tmp_path / "scan")
    assert_is_file(scan.to_pandas(table), tmp_path / "scan" / f"{table}.csv")


@pytest.mark.filterwarnings("ignore::shoal.ResultWarning")
def test_table_of_points_is_the_csv_file(examples, tmp_path):
    scan = shoal.load(examples / "harrison.toml").scan(
        {"tau": [-1, 1, 3]}, analyze=True, paths=8, t_end=1, backend="reference", out=tmp_path
    )
    assert_is_file(scan.to_pandas("points"), tmp_path / "points.csv")


def test_each_point_of_a_dataset_is_its_own_run(model):
    dataset = model.scan({"r": [0.2, 0.1], "sigma": [0.1, 0.2, 0.3]}).to_xarray()
    assert dataset["mean"].dims == ("r", "sigma", "series", "time")
    run = model.run(set={"r": 0.1, "sigma": 0.3}).to_xarray()
    point = dataset.sel(r=0.1, sigma=0.3, drop=True)
    for name in run.data_vars:
        assert point[name].equals(run[name])


def test_points_that_are_invalid_or_end_early(model):
    with pytest.warns(shoal.ResultWarning, match="Invalid: 1 of 3"):
        scan = model.scan({"horizon": [-1, 1, 2]})
    np.testing.assert_array_equal(np.isfinite(scan.series["x"]["mean"]).sum(axis=1), [0, 3, 5])
    dataset = scan.to_xarray()
    assert list(dataset["status"]) == ["invalid", "ok", "ok"]
    assert dataset["series.x.mean"][1] == dataset["mean"].sel(horizon=1, series="x", time=1)


def test_axis_with_the_name_of_a_dimension(model):
    renamed = shoal.loads(model.text.replace("sigma", "time"))
    assert renamed.scan({"time": [0.1, 0.2]}).to_xarray()["mean"].dims[0] == "vary.time"


def test_scan_of_theory_alone(model):
    scan = model.scan({"sigma": [0, 1]}, analyze=True, paths=0)
    np.testing.assert_allclose(scan.to_xarray()["growth_index.x"], [0.1, 0.1 - 1 / 2])
    assert scan.series == {}
    assert [panel.get_ylabel() for panel in scan.plot().axes] == ["growth_index.x"]


def test_plot_of_a_run(model):
    run = model.run(keep=2)
    assert len(run.plot().axes) == 3
    fan, risk = run.plot("twice", "low").axes
    np.testing.assert_array_equal(fan.lines[0].get_ydata(), run.series["twice"]["q50"])
    np.testing.assert_array_equal(fan.lines[-1].get_ydata(), run["sample_paths"]["twice"][1])
    np.testing.assert_array_equal(risk.lines[0].get_ydata(), run.extinction["low"]["probability"])
    with pytest.raises(shoal.InputError, match="Choose from: x, twice, low"):
        run.plot("y")


def test_plots_of_scans(model):
    line = model.scan({"r": [0.2, 0], "sigma": [0.2]})
    drawn = line.plot("series.x.mean").axes[0].lines[0].get_xydata()
    np.testing.assert_array_equal(drawn.T, [[0, 0.2], line.series["x"]["mean"][::-1, 0, -1]])

    grid = model.scan({"r": [0, 0.2], "sigma": [0.1, 0.2, 0.3]})
    cells = grid.plot("extinction.low").axes[0].collections[0].get_array()
    np.testing.assert_array_equal(cells.T, grid.extinction["low"]["probability"][..., -1])

    with pytest.raises(shoal.InputError, match="up to two axes"):
        model.scan({"r": [0, 1], "sigma": [0, 1], "x": [1, 2]}, analyze=True, paths=0).plot()


def test_notebook_shows_the_report(model):
    for result in model.run(), model.scan({"r": [0, 0.1]}), model.analyze(paths=0):
        assert "<svg" in result.to_html()
        assert html.escape(result.to_html()) in result._repr_html_()


def test_result_prints_as_the_command_line(model, model_file, command_line):
    printed = command_line("solve", model_file, "--for=r=0:1", "--where=growth_index.x=0").stdout
    solution = model.solve("r", 0, 1, where="growth_index.x = 0")
    assert solution["value"] == pytest.approx(0.2**2 / 2)
    assert f"{solution}\n" == printed
    assert solution._repr_html_() is None


def test_result_survives_pickling(model):
    run = model.run()
    twin = pickle.loads(pickle.dumps(run))
    assert (twin.to_dict(), twin.to_html()) == (run.to_dict(), run.to_html())


def test_optional_libraries_are_imported_only_when_needed(model_file):
    script = "import shoal, sys; shoal.load(sys.argv[1]).run().series; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script, model_file], text=True).split()
    assert not {"matplotlib", "pandas", "xarray"} & set(modules)
