"""Runs a model, and requires the named libraries to have come from this virtual environment."""

import argparse
import sys
from pathlib import Path

import shoal

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--backend", default="auto")
parser.add_argument("libraries", nargs="+")
arguments = parser.parse_args()

model = shoal.load("invasion.toml")
job = {"paths": 32, "t_end": 2, "pilot": False}
found = model.run(backend=arguments.backend, **job).series["x"]["mean"]
expected = model.run(backend="reference", **job).series["x"]["mean"]
assert abs(found / expected - 1).max() < 1e-4

mapped = {Path(line.split()[-1]) for line in Path("/proc/self/maps").read_text().splitlines()}
for library in arguments.libraries:
    files = [file for file in mapped if file.name.startswith(library)]
    assert files, f"{library} is not loaded"
    assert all(file.is_relative_to(Path(sys.prefix).resolve()) for file in files), files
    print(*files)
