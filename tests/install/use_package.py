"""Runs the main job from an installed package, beside the command's expected.json."""

import json
import sys
from pathlib import Path

import shoal

package = Path(shoal.__file__).parent
assert package.is_relative_to(sys.prefix)
assert (package / "py.typed").exists()
assert (package / "_core.pyi").exists()

document = shoal.load("invasion.toml").run(paths=2000, seed=7, pilot=False, backend="cpu").to_dict()
del document["timing"]
assert document == json.loads(Path("expected.json").read_text())
