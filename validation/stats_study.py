"""A simulated cohort as the files and settings that the statistics steps take."""

from importlib import import_module
from pathlib import Path

import pandas as pd
import xarray as xr

from pacflow.analyses import registry
from pacflow.home import HOME, load_yaml
from pacflow.jobs.job import Job
from pacflow.simulate.cohort_values import BAND_PAIRS, REGIONS
from pacflow.store.arrays import write_dataset
from pacflow.store.tables import write_table

STEPS = ("age", "groups", "reliability", "clusters")


def write_inputs(folder: Path, table: pd.DataFrame, pac: pd.DataFrame, maps: xr.Dataset | None) -> None:
    for name, frame in (("recordings", table), ("pac", pac)):
        write_table(frame, folder / f"{name}.tsv", described=dict.fromkeys(frame.columns, "Simulated."))
    if maps is not None:
        write_dataset(maps, folder / "maps.nc")


def settings(stats: dict | None = None, **changes: object) -> dict:
    keys = load_yaml(HOME / "workflow" / "schemas" / "stats.schema.yaml")["properties"]
    return {
        "seed": 1,
        "preset": "development",
        "as_published": False,
        "measures": ["mi", "mi_z", "phase_bias"],
        "regions": REGIONS,
        "band_pairs": BAND_PAIRS,
        "renamed": {},
        "stats": {name: key["default"] for name, key in keys.items()} | (stats or {}),
    } | changes


def run_step(name: str, folder: Path, settings: dict, threads: int = 1) -> Job:
    step = registry.step(name)
    inputs = (folder / file for file in ("recordings.tsv", "pac.tsv", "maps.nc", "qc.tsv"))
    outputs = {stem: folder / f"{stem}.tsv" for stem in step.tables}
    outputs |= {stem: folder / f"{stem}.nc" for stem in step.arrays}
    job = Job({path.stem: path for path in inputs if path.exists()}, outputs, settings, threads)
    import_module(step.module).run(job)
    return job
