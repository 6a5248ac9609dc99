"""The curves of the long run as tidy tables. They differ in length, so they form no arrays."""

from typing import TYPE_CHECKING

import numpy as np

from shoal._arrays import Array, Document

if TYPE_CHECKING:
    import pandas as pd

#: The columns of each CSV file, after the axes of a scan and "series".
LONG_RUN_TABLES = {
    "density": ("from", "to", "density", "density_se"),
    "autocorrelation": ("lag", "correlation", "correlation_se"),
    "spectrum": ("frequency", "power", "power_se"),
}


def long_run_table(document: Document, axes: tuple[str, ...], table: str) -> "pd.DataFrame":
    """`axes` are the names that a scan's varied parameters have as columns."""
    import pandas as pd

    frames = []
    for point in document.get("points", [document]):
        varied = [point["parameters"][name] for name in document.get("vary", ())]
        for name, found in point.get("long_run", {}).items():
            keys = dict(zip(axes, varied, strict=True)) | {"series": name}
            frames.append(pd.DataFrame(keys | _columns(found[table], table)))
    if not frames:
        return pd.DataFrame(columns=[*axes, "series", *LONG_RUN_TABLES[table]])
    return pd.concat(frames, ignore_index=True)


def _columns(curve: Document, table: str) -> dict[str, Array]:
    if table == "density":
        curve = curve | {"from": curve["edges"][:-1], "to": curve["edges"][1:]}
    return {name: np.array(curve[name], dtype=float) for name in LONG_RUN_TABLES[table]}
