"""Progress, Ctrl-C and threads. No test waits for an endless run to finish."""

import contextlib
import io
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

ENDLESS = {"paths": 1e11, "pilot": False, "threads": 1}


class EnoughError(Exception):
    pass


@pytest.mark.parametrize(
    "call",
    [
        lambda model, **options: model.run(**options),
        lambda model, **options: model.scan({"r": [0, 0.1]}, **options),
        lambda model, **options: model.solve("r", 0, 1, where="series.x.mean = 2", **options),
    ],
    ids=["run", "scan", "solve"],
)
def test_ctrl_c_stops_the_call_and_spares_the_next(call, model):
    before = model.run().to_dict()["series"]
    # The timer's thread can send the signal only if the call has released the GIL.
    timer = threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT])
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        timer.start()
        with pytest.raises(KeyboardInterrupt):
            call(model, **ENDLESS)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, handler)
    assert model.run().to_dict()["series"] == before


def test_progress_rises_and_its_exception_stops_the_run(model):
    shares = []

    def follow(share):
        shares.append(share)
        if len(set(shares)) == 3:
            raise EnoughError

    with pytest.raises(EnoughError):
        model.run(progress=follow, **ENDLESS)
    assert shares == sorted(shares)
    assert 0 < shares[-1] < 1


def test_bar_is_drawn_on_a_terminal_and_erased(model):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

        def flush(self):
            if self.getvalue().endswith(" s"):
                raise EnoughError

    with contextlib.redirect_stderr(Terminal()) as terminal, pytest.raises(EnoughError):
        model.run(**ENDLESS)
    *_, bar, blank, rest = terminal.getvalue().split("\r")
    assert "%" in bar
    assert (blank, rest) == (" " * len(bar), "")


@pytest.mark.filterwarnings("ignore::shoal.ResultWarning")
def test_quiet_hides_notes(model, capsys):
    model.run(tolerance=0.05)
    assert capsys.readouterr().err.startswith("note: ")
    model.run(tolerance=0.05, quiet=True)
    assert capsys.readouterr() == ("", "")


def test_threads_share_a_model_and_stop_apart(model):
    def series(seed):
        return model.run(seed=seed).to_dict()["series"]

    def stop_once_running(share):
        if share > 0:
            raise EnoughError

    expected = [series(seed) for seed in range(8)]
    with ThreadPoolExecutor(3) as pool:
        stopped = pool.submit(model.run, progress=stop_once_running, **ENDLESS)
        assert list(pool.map(series, range(8))) == expected
        assert isinstance(stopped.exception(), EnoughError)


def test_a_stopped_call_resumes_from_its_checkpoint(model, tmp_path):
    def stop_after_a_tenth(share):
        if share > 0.1:
            raise EnoughError

    options = {"paths": 2e6, "dt": 0.005, "pilot": False}
    file = tmp_path / "run.checkpoint"
    with pytest.raises(EnoughError):
        model.run(**options, threads=1, checkpoint=file, progress=stop_after_a_tenth)
    resumed = model.run(**options, checkpoint=file, checkpoint_every=30).to_dict()
    assert 0 < resumed["timing"]["resumed_paths"] < 2e6
    assert resumed["series"] == model.run(**options).to_dict()["series"]
    with pytest.raises(ValueError, match="GPU 1 is named twice"):
        model.run(devices=[1, 1])
