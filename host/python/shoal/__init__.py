"""Shoal simulates ensembles of stochastic population models.

model = shoal.load("invasion.toml")
model.run(paths=5000, set={"cull": 0.2}).plot()
model.scan(vary={"cull": [0.1, 0.2, 0.3]}).to_xarray()
"""

from shoal import _core
from shoal._core import Error, InputError, RunError
from shoal._model import Model, ResultWarning, from_dict, load, loads
from shoal._results import Result, Run, Scan

__version__ = _core.version()
__all__ = [
    "Error",
    "InputError",
    "Model",
    "Result",
    "ResultWarning",
    "Run",
    "RunError",
    "Scan",
    "from_dict",
    "load",
    "loads",
]
