import subprocess
import sys

import matplotlib
import pytest

import shoal

matplotlib.use("agg")

# Geometric Brownian motion, whose moments and growth index have closed forms.
GROWTH = """
parameters = { r = 0.1, sigma = 0.2, horizon = 2 }
populations = { x = 1 }
noise = { B = { kind = "wiener" } }
equations = { dx = "r*x*dt + sigma*x*dB" }
observe = { twice = "2*x" }
extinction = { low = "x < 0.8" }
run = { t_end = "horizon", dt = 0.05, save_every = 0.5, paths = 1000 }
"""


@pytest.fixture
def model_file(tmp_path):
    file = tmp_path / "growth.toml"
    file.write_text(GROWTH)
    return file


@pytest.fixture
def model(model_file):
    return shoal.load(model_file)


@pytest.fixture
def examples(pytestconfig):
    return pytestconfig.rootpath / "examples"


@pytest.fixture
def command_line():
    def run(*words):
        command = [sys.executable, "-m", "shoal", *map(str, words)]
        return subprocess.run(command, capture_output=True, text=True, check=False)

    return run
