"""plain.cpp, compiled for this processor with all optimisations."""

import ctypes
import os
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
import workloads
from workloads import Floats, Workload


def prepare(workload: Workload, paths: int) -> Callable[[], Floats]:
    with tempfile.TemporaryDirectory() as folder:
        options = [
            "-std=c++20",
            "-O3",
            f"-march={os.environ.get('MARCH', 'native')}",
            "-ffast-math",
            "-fPIC",
            "-shared",
        ]
        source = str(Path(__file__).with_name("plain.cpp"))
        subprocess.run(["c++", *options, source, "-o", f"{folder}/plain.so"], check=True)
        library = ctypes.CDLL(f"{folder}/plain.so")

    name = "invasion" if workload.name == "scan" else workload.name
    tables: list[Floats] = {
        "invasion": [workloads.seasons(workload), *workloads.invasion_parameters(workload, paths)],
        "harrison": [np.array(workloads.AMPLITUDES, np.float32)],
        "gompertz": list(workloads.ou_factors(workload.dt)),
        "gbm": [],
        "community": [workloads.competition()],
    }[name]

    def run() -> Floats:
        ends = np.empty(paths, np.float32)
        size = paths, workload.steps, ctypes.c_float(workload.dt)
        getattr(library, name)(ends.ctypes, *size, *(table.ctypes for table in tables))
        return ends

    return run
