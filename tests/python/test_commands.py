"""Each method against the command line: the same document, the same messages."""

import json
import pickle
import shlex
import tomllib

import numpy as np
import pytest

import shoal


def without_timing(document):
    return {name: value for name, value in document.items() if name != "timing"}


CALLS = {
    "run": lambda m: m.run(),
    "run --paths 2e3 --seed 18446744073709551615 --set r=0.30000000000000004 --set x=1/3": (
        lambda m: m.run(paths=2e3, seed=2**64 - 1, set={"r": 0.1 + 0.2, "x": "1/3"})
    ),
    "run --dt 0.1 --t-end 1 --save-every 0.25 --keep 2 --no-pilot --threads 1": lambda m: m.run(
        dt=0.1, t_end=np.int64(1), save_every=np.float32(0.25), keep=2, pilot=False, threads=1
    ),
    "run --backend reference --scheme euler --precision double": lambda m: m.run(
        backend="reference", scheme="euler", precision="double", seed=None
    ),
    "run --tolerance 0.05": lambda m: m.run(tolerance=0.05),
    "run --rare low": lambda m: m.run(rare="low"),
    "scan --vary r=0,0.1 --vary sigma=0.1:0.4:3:log --times end --analyze": lambda m: m.scan(
        vary={"r": np.array([0, 0.1]), "sigma": "0.1:0.4:3:log"}, times="end", analyze=True
    ),
    "analyze --paths 0": lambda m: m.analyze(paths=0),
    "solve --for r=-1:1 --where 'growth_index.x = 0'": lambda m: m.solve(
        "r", -1, 1, where="growth_index.x = 0"
    ),
    "solve --for r=0:1 --minimize growth_index.x": lambda m: m.solve(
        "r", 0, 1, minimize="growth_index.x"
    ),
    "validate --paths 1000": lambda m: m.validate(paths=1000),
}


@pytest.mark.filterwarnings("ignore::shoal.ResultWarning")
@pytest.mark.parametrize("words", CALLS)
def test_document_is_the_command_lines(words, model, model_file, command_line):
    printed = command_line(*shlex.split(words), model_file, "--json")
    result = CALLS[words](model)
    assert result.succeeded
    assert without_timing(result.to_dict()) == without_timing(json.loads(printed.stdout))


# The call, and how its message names the option at fault.
REFUSALS = {
    "run --paths -1": (lambda m: m.run(paths=-1), "paths"),
    "run --paths 2.5": (lambda m: m.run(paths=2.5), "paths"),
    "run --t-end -1": (lambda m: m.run(t_end=-1), "t_end"),
    "run --dt 1/0": (lambda m: m.run(dt=float("inf")), "dt"),
    "run --set sigm=1": (lambda m: m.run(set={"sigm": 1}), "set"),
    "run --backend gpu": (lambda m: m.run(backend="gpu"), "backend"),
    "run --linearized": (lambda m: m.run(linearized=True), "linearized"),
    "scan": (lambda m: m.scan({}), "vary"),
    "scan --vary r=0:1:0.1": (lambda m: m.scan({"r": "0:1:0.1"}), 'vary["r"]'),
    "analyze --rare low": (lambda m: m.analyze(rare="low"), "rare"),
    "solve --for r=1:0 --minimize x": (lambda m: m.solve("r", 1, 0, minimize="x"), "parameter"),
}


@pytest.mark.parametrize("words", REFUSALS)
def test_refusal_is_the_command_lines_with_keywords(words, model, model_file, command_line):
    call, keyword = REFUSALS[words]
    with pytest.raises(shoal.InputError) as refusal:
        call(model)
    message = str(refusal.value)
    _, named, problem = message.splitlines()[0].partition(f"{keyword}: ")
    assert named
    assert "--" not in message
    assert command_line(*words.split(), model_file).stderr.splitlines()[0].endswith(problem)


def test_nan_and_a_question_without_a_goal_are_refused(model):
    with pytest.raises(shoal.InputError, match="dt: this is not finite"):
        model.run(dt=float("nan"))
    with pytest.raises(shoal.InputError, match="exactly one where, minimize or maximize"):
        model.solve("r", 0, 1)


def test_checkpoint_of_another_run_names_the_keyword(model, tmp_path):
    model.run(checkpoint=tmp_path / "work.checkpoint")
    with pytest.raises(shoal.InputError, match="its t_end is 2, not 3"):
        model.run(checkpoint=tmp_path / "work.checkpoint", t_end=3)


def test_bad_model_is_refused_as_on_the_command_line(model_file, command_line):
    model_file.write_text(model_file.read_text().replace("sigma*x", "sigam*x"))
    with pytest.raises(ValueError, match="sigam") as refusal:
        shoal.load(model_file)
    assert refusal.type is shoal.InputError
    printed = command_line("run", model_file)
    assert (printed.returncode, printed.stderr) == (2, f"error: {refusal.value}\n")


def test_missing_file_whose_name_is_not_utf8():
    with pytest.raises(shoal.InputError, match="cannot read the model"):
        shoal.load("caf\udce9.toml")


def test_keywords_that_are_no_flags(model):
    with pytest.raises(TypeError, match="Did you mean 'paths'"):
        model.run(path=10)
    with pytest.raises(TypeError, match=r"set=\{'sigma'"):
        model.run(sigma=0.1)
    with pytest.raises(TypeError, match=r"paths cannot be \[1\]"):
        model.run(paths=[1])
    with pytest.raises(shoal.InputError, match=r"^times: this is for scan"):
        model.run(times="end")


def test_run_in_which_every_path_fails():
    model = shoal.loads('variables.x = 1\nequations.dx = "x^3*dt"\nrun.t_end = 10')
    with pytest.raises(shoal.RunError, match="Every path failed"):
        model.run(paths=4, backend="reference", pilot=False)


def test_solve_without_an_answer(model):
    result = model.solve("r", 1, 2, where="growth_index.x = 0")
    assert not result.succeeded
    assert result["value"] is None


def test_warnings_point_at_the_caller(model):
    with pytest.warns(shoal.ResultWarning) as caught:
        result = model.scan({"x": [-1, 1]})
    assert [str(warning.message) for warning in caught] == result["warnings"]
    assert caught[0].filename == __file__


def test_string_dict_and_pickle_give_the_same_model(model):
    tables = tomllib.loads(model.text)
    tables["parameters"]["r"] = np.float64(0.1)
    tables["run"]["paths"] = np.int32(1000)
    expected = model.run().to_dict()["series"]
    for twin in shoal.loads(model.text), shoal.from_dict(tables), pickle.loads(pickle.dumps(model)):
        assert twin.run().to_dict()["series"] == expected


def test_dict_that_is_no_model():
    with pytest.raises(shoal.InputError, match="strings, numbers, lists and dicts"):
        shoal.from_dict({"run": {"t_end": None}})


def test_data_are_read_beside_the_named_file(tmp_path):
    (tmp_path / "rain.csv").write_text("year,mm\n0,3\n2,3\n")
    tables = {
        "data": {"rain": {"file": "rain.csv", "time": "year", "value": "mm"}},
        "variables": {"water": 0},
        "equations": {"dwater": "rain*dt"},
        "run": {"t_end": 2, "dt": 0.5, "paths": 2},
    }
    run = shoal.from_dict(tables, tmp_path / "pond").run(backend="reference")
    assert run.series["water"]["mean"][-1] == pytest.approx(6)
