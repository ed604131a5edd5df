"""What the statistics steps share: how they read the cohort's tables and maps, and how they write."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from pacflow.eeg.channels.locate import locate
from pacflow.identity import identity
from pacflow.jobs.job import Job
from pacflow.seeds import derive_seed
from pacflow.settings.cohort import CohortSettings
from pacflow.settings.stats import StatsSettings
from pacflow.stats.cohort import (
    Findings,
    Unsupported,
    as_text,
    baseline_rows,
    missing_notes,
    natural_key,
    noting,
    settle_groups,
    stack,
)
from pacflow.stats.models.design import is_numeric
from pacflow.stats.regions import cell_masks
from pacflow.store.arrays import open_dataset
from pacflow.store.tables import read_table, write_table

if TYPE_CHECKING:
    from pacflow.stats.clusters.cluster_test import ClusterResult

CELL = ("measure", "region", "band_pair")
MAP_DIMS = ("channel", "phase_freq", "amplitude_freq")


def _numbers(column: pd.Series) -> pd.Series:
    values = pd.to_numeric(column, errors="coerce").astype(float)
    return values.where(np.isfinite(values))


def prepare(table: pd.DataFrame, stats: StatsSettings) -> Findings:
    """A table of recordings as the models take it: categories as text, and one group per child."""
    table = table.copy()
    for name in table.columns:
        if name in stats["categorical"] and name not in ("age_years", *stats["scores"]):
            table[name] = as_text(table[name])
        elif name == "age_years" or is_numeric(table[name]):
            table[name] = _numbers(table[name])
    return settle_groups(table)


@dataclass
class Cohort:
    """The included recordings, in an order that does not depend on that of the input."""

    job: Job[CohortSettings]

    def __post_init__(self) -> None:
        self.stats = self.job.settings["stats"]
        self.published: bool = self.job.settings["as_published"]
        self.covariates: list[str] = list(self.stats["covariates"])
        self.reference = self._text("reference_group")
        table = read_table(self.job.input["recordings"])
        keys = [
            tuple(map(natural_key, ids))
            for ids in table[identity(table)].fillna("").astype(str).itertuples(index=False)
        ]
        self._order = np.array(sorted(range(len(table)), key=keys.__getitem__), int)
        self.table, self.group_notes = prepare(table.iloc[self._order].reset_index(drop=True), self.stats)

    def _text(self, key: Literal["reference_group", "baseline"]) -> str | None:
        return None if self.stats[key] is None else str(self.stats[key])

    def seed(self, *purpose: str) -> int:
        return derive_seed(self.job.settings["seed"], "stats", *purpose)

    def missing(self, *columns: str) -> list[str]:
        """What a missing age, covariate or one of `columns` drops."""
        return [
            *missing_notes(self.table, ["age_years"]),
            *missing_notes(self.table, self.covariates, "covariate"),
            *missing_notes(self.table, columns),
        ]

    @cached_property
    def baseline(self) -> tuple[NDArray, str]:
        return baseline_rows(self.table, self._text("baseline"))

    @cached_property
    def _pac(self) -> pd.DataFrame:
        return read_table(self.job.input["pac"])

    @cached_property
    def _pac_rows(self) -> NDArray:
        """The recording of each line of pac.tsv, or -1."""
        ids = [name for name in identity(self._pac) if name in self.table]
        rows = pd.MultiIndex.from_frame(self.table[ids].astype(object))
        return rows.get_indexer(pd.MultiIndex.from_frame(self._pac[ids].astype(object)))

    @cached_property
    def segments(self) -> NDArray | None:
        """How many each recording's values come from. None unless that is known, and differs."""
        if "n_segments" not in self._pac:
            return None
        found = _numbers(self._pac["n_segments"]).groupby(self._pac_rows).max().reindex(self.table.index)
        found = found.where(found > 0)
        return found.fillna(found.median()).to_numpy() if found.nunique() > 1 else None

    def outcomes(self, measures: Sequence[str] | None = None) -> pd.DataFrame:
        """A row per recording and a column per measure, region and band pair that has any value."""
        pac = self._pac
        measures = self.job.settings["measures"] if measures is None else measures
        row = self._pac_rows
        cells = pac.groupby(["region", "band_pair"]).indices
        columns = {}
        for measure in (name for name in measures if name in pac):
            values = _numbers(pac[measure]).to_numpy()
            for cell in sorted(cells, key=self._cell_order):
                lines = cells[cell][row[cells[cell]] >= 0]
                column = np.full(len(self.table), np.nan)
                column[row[lines]] = values[lines]
                if np.isfinite(column).any():
                    columns[(measure, *cell)] = column
        if not columns:
            raise Unsupported(f"no recording has a value for {' or '.join(measures)}")
        return pd.DataFrame(columns).rename_axis(columns=list(CELL))

    def _cell_order(self, cell: tuple[str, str]) -> list:
        """The config's order, and natural order for labels that it does not have."""
        listed = [list(self.job.settings["regions"]), list(self.job.settings["band_pairs"])]
        return [
            (names.index(name) if name in names else len(names), natural_key(name))
            for name, names in zip(cell, listed, strict=True)
        ]

    def empty_cells(self) -> list[str]:
        """A sentence on the regions and band pairs that no recording has a value for."""
        measures = [name for name in self.job.settings["measures"] if name in self._pac]
        filled = (
            self._pac[measures]
            .notna()
            .any(axis=1)
            .groupby([self._pac["region"], self._pac["band_pair"]])
            .any()
        )
        names = [f"{region} {pair}" for region, pair in filled.index[~filled.to_numpy(bool)]]
        return [f"No recording has a value for {', '.join(names)}."] if names else []

    def leads(self, measure: pd.Series) -> pd.Series:
        """Whether the report leads with a measure: MI's z and phase bias, or all where MI is not analysed."""
        measures = self.job.settings["measures"]
        return measure.isin(["mi_z", "phase_bias"] if "mi_z" in measures else measures)

    @cached_property
    def map_names(self) -> list[str]:
        if "maps" not in self.job.input:
            raise Unsupported("this preset has no comodulograms")
        if self.table.empty:
            raise Unsupported("there are no recordings")
        with open_dataset(self.job.input["maps"]) as maps:
            return [str(name) for name in maps.data_vars]

    def map(self, name: str) -> xr.DataArray:
        if name not in self.map_names:
            raise Unsupported(f"the maps have no {name}")
        with open_dataset(self.job.input["maps"]) as maps:
            values = maps[name].transpose("recording", *MAP_DIMS).reset_coords(drop=True).load()
        return values if (np.diff(self._order) > 0).all() else values.isel(recording=self._order)

    @cached_property
    def positions(self) -> NDArray:
        """Head coordinates of the maps' channels: those stored with them, or else those of their names."""
        with open_dataset(self.job.input["maps"]) as maps:
            if {"x", "y", "z"} <= set(maps.coords):
                return np.column_stack([maps[axis].to_numpy() for axis in "xyz"])
            nets = self.table["net"].dropna() if "net" in self.table else []
            return locate(list(maps["channel"].to_numpy()), next(iter(nets), None))

    def areas(self, maps: xr.DataArray, band_pairs: Mapping[str, Any]) -> dict[tuple[str, str], NDArray]:
        """The points of a map in each region and band pair."""
        regions = self.job.settings["regions"]
        if "maps" in self.job.input:  # with `channels: all`, gathering has worked out their electrodes
            with open_dataset(self.job.input["maps"]) as stored:
                regions = json.loads(stored.attrs.get("regions", "null")) or regions
        if not band_pairs:
            raise Unsupported("no band pair is set")
        channels, phase, amplitude = (maps[dim].to_numpy() for dim in MAP_DIMS)
        masks = cell_masks(list(channels), phase, amplitude, regions, band_pairs)
        return {
            (region, name): masks[row, column]
            for column, name in enumerate(band_pairs)
            for row, region in enumerate(regions)
        }

    @property
    def paper(self) -> str | None:
        """Whose cluster test `as_published` asks for."""
        if not self.published:
            return None
        return "peck" if self.job.settings["preset"] == "case-control" else "mariscal"

    def clusters(
        self, maps: xr.DataArray, effect: str, rows: NDArray | None = None, label: str = "", **options: Any
    ) -> "ClusterResult":
        """A cluster test with the study's settings. Its seed depends only on what is tested."""
        from pacflow.stats.clusters.cluster_test import cluster_test
        from pacflow.stats.clusters.neighbours import adjacency

        table, said = self.table, list[str]()
        if self.stats["neighbours"]:
            options["neighbours"] = adjacency(True, maps["channel"].to_numpy(), said, self.positions)
        if rows is not None and not rows.all():
            maps, table = maps[rows], table[rows]
            options["surrogate"] = None if options.get("surrogate") is None else options["surrogate"][rows]
        found = cluster_test(
            maps,
            table,
            effect,
            permutations=self.stats["permutations"],
            seed=self.seed("clusters", effect, str(maps.name), label),
            threshold=self.stats["cluster_threshold"],
            threads=self.job.threads,
            **options,
        )
        return replace(found, notes=[*said, *found.notes])

    def presence(
        self, maps: xr.DataArray, surrogate: xr.DataArray, rows: NDArray | None = None, label: str = ""
    ) -> "ClusterResult":
        """Only phase bias can lie on either side of its surrogates. Peck tests the baseline alone."""
        if self.paper == "peck":
            rows = self.baseline[0] if rows is None else rows & self.baseline[0]
        tail = 0 if maps.name == "phase_bias" else 1
        return self.clusters(
            maps, "presence", rows, label, surrogate=surrogate, tail=tail, published=self.paper
        )

    def write(
        self,
        stem: str,
        analysis: str,
        columns: Sequence[str],
        compute: Callable[[], Findings],
        notes: Iterable[str] = (),
    ) -> None:
        """Write what `compute` finds, with `notes`; or a header, and why there is nothing more."""
        parts, said = [], list[str]()
        with noting(said, analysis):
            rows, found = compute()
            parts.append(rows)
            said += found
        write_table(stack(parts, columns), self.job.output[stem], [*said, *notes])


def lead_with(found: Findings, chosen: Callable[[pd.DataFrame], pd.Series]) -> Findings:
    """Mark as primary the rows that `chosen` picks, if they have a result."""
    rows = found.table
    return (
        found if rows.empty else Findings(rows.assign(primary=chosen(rows) & rows["p"].notna()), found.notes)
    )
