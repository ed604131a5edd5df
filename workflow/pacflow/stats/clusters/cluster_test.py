"""Cluster tests of presence, age and group on a cohort's maps, with the child as the unit."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from pacflow.stats.clusters.effects import MapTest
from pacflow.stats.clusters.engine import Clustering, Rule
from pacflow.stats.clusters.neighbours import adjacency
from pacflow.stats.cohort import (
    EVERYONE,
    missing_notes,
    noting,
    ordered_groups,
    settle_groups,
)

EFFECTS = ("presence", "age", "group")
_PAPER_MASS = {"mariscal": "excess", "peck": "size"}


@dataclass(frozen=True)
class ClusterResult:
    """`clusters` has a row for every cluster, significant or not; its `cluster` is the number in `labels`.

    `t` and `labels` have the dimensions of one map. For three or more groups they have `group` first, for
    each against the reference. `t` is NaN where nothing was tested, and `notes` says what was left out.
    """

    clusters: pd.DataFrame
    t: xr.DataArray
    labels: xr.DataArray
    notes: list[str]

    def significant(self, alpha: float = 0.05, sign: int | None = None) -> xr.DataArray:
        """Which points lie in a cluster with p at most `alpha`, and of this sign if one is given."""
        rows = self.clusters[self.clusters["p"] <= alpha]
        return self.labels.isin((rows if sign is None else rows[rows["sign"] == sign])["cluster"].to_numpy())


def cluster_columns(dims: Sequence[str]) -> list[str]:
    labels = ["cluster", "effect", "measure", "group", "reference"]
    sizes = ["sign", "size", "mass", "peak_t", "p", "n_subjects", "n_recordings"]
    return [*labels, *dims, "channels", *sizes, "as_published"]


def cluster_test(
    maps: xr.DataArray,
    table: pd.DataFrame,
    effect: str,
    *,
    covariates: Sequence[str] = (),
    permutations: int = 1000,
    seed: int = 0,
    tail: int = 0,
    threshold: float = 0.05,
    reference: str | None = None,
    surrogate: xr.DataArray | None = None,
    published: str | None = None,
    threads: int = 1,
    neighbours: bool | ArrayLike = False,
) -> ClusterResult:
    """Find clusters in `maps`, with p corrected over the whole map.

    maps: (recording, channel, any further dimensions), NaN where masked. Points are neighbours along each
        further dimension.
    table: a row per recording, in the same order, with `subject` and, as the effect needs, `age_years`,
        `group` and the covariates.
    effect: "presence" (the maps against zero), "age", or "group" (each group less the `reference` group).
    covariates: columns that an age or group effect is adjusted for.
    tail: 1 or -1 looks for clusters of that sign only, 0 for both.
    threshold: the two-sided p below which a point can join a cluster.
    surrogate: maps of the surrogate mean, which are subtracted.
    published: "mariscal" or "peck" runs that paper's test of presence or age, with the recording as the unit.
    neighbours: True lets a cluster span neighbouring channels, which are found from their 10-05 or EGI names.
        A (channel, channel) matrix, such as that of MNE's `find_ch_adjacency`, gives the neighbours outright.

    A cohort that cannot support the test gives no clusters, and a sentence in `notes`.
    """
    covariates = [covariates] if isinstance(covariates, str) else list(covariates)
    _check(maps, table, effect, covariates, permutations, tail, threshold, published)
    maps = maps.transpose("recording", "channel", ...)
    real = maps.to_numpy()
    chance = None if surrogate is None else surrogate.transpose(*maps.dims).to_numpy()
    table = table.reset_index(drop=True).assign(subject=lambda frame: frame["subject"].astype(str))
    notes: list[str] = []
    if effect == "group":
        table, notes = settle_groups(table)
    paper = published if effect != "group" else None
    if covariates and (paper or effect == "presence"):
        notes.append(
            f"The {'published ' if paper else ''}cluster test of {effect} does not adjust for covariates."
        )
        covariates = []
    if effect != "presence":
        notes += missing_notes(table, ["age_years"] * (effect == "age") + covariates)
    usable = np.isfinite(real).any(axis=tuple(range(1, real.ndim)))
    table = table[usable].sort_values([name for name in ("subject", "session", "age_years") if name in table])

    rule = Rule(threshold, (tail,) if tail else (1, -1))
    if paper:
        rule = replace(rule, mass=_PAPER_MASS[paper], null_per_sign=True)
    adjacent = adjacency(neighbours, maps["channel"].to_numpy(), notes)
    test = MapTest(real, chance, rule, paper, permutations, seed, threads, notes, adjacent)
    found: dict[str, tuple[Clustering, pd.DataFrame]] = {}
    with noting(notes, f"The cluster test of {effect}"):
        if effect == "group":
            reference, *others = ordered_groups(table, None if reference is None else str(reference))
            for name in others:
                with noting(notes, f"The cluster test of {name} against {reference}"):
                    found[name] = test.group(
                        table[table["group"].isin([name, reference])], covariates, reference
                    )
        else:
            found[EVERYONE] = test.presence(table) if effect == "presence" else test.age(table, covariates)
    about = {"effect": effect, "measure": maps.name, "reference": reference if effect == "group" else None}
    return _result(maps, found, about | {"as_published": bool(paper)}, list(dict.fromkeys(notes)))


def _check(
    maps: xr.DataArray,
    table: pd.DataFrame,
    effect: str,
    covariates: list[str],
    permutations: int,
    tail: int,
    threshold: float,
    published: str | None,
) -> None:
    if effect not in EFFECTS:
        raise ValueError(f"effect must be one of {', '.join(EFFECTS)}, not {effect!r}")
    if not isinstance(maps, xr.DataArray) or not {"recording", "channel"} <= set(maps.dims):
        raise ValueError("maps must be a DataArray with the dimensions recording and channel")
    if maps.sizes["recording"] != len(table):
        raise ValueError(f"maps has {maps.sizes['recording']} recordings, but table has {len(table)} rows")
    needed = ["subject", *{"age": ["age_years"], "group": ["group"]}.get(effect, []), *covariates]
    if absent := [name for name in needed if name not in table]:
        raise ValueError(
            f"table has no column {', '.join(absent)}; it has {', '.join(map(str, table.columns))}"
        )
    if table["subject"].isna().any():
        raise ValueError("every row of table needs a subject")
    if "subject" in maps.coords and list(map(str, maps["subject"].values)) != list(
        map(str, table["subject"])
    ):
        raise ValueError("the subjects of maps and table are not in the same order")
    if permutations < 1 or tail not in (-1, 0, 1) or not 0 < threshold < 1:
        raise ValueError("permutations must be at least 1, tail -1, 0 or 1, and threshold between 0 and 1")
    if published is not None and published not in _PAPER_MASS:
        raise ValueError(f"published must be one of {', '.join(_PAPER_MASS)} or None, not {published!r}")


def _result(
    maps: xr.DataArray, found: dict[str, tuple[Clustering, pd.DataFrame]], about: dict, notes: list[str]
) -> ClusterResult:
    dims, shape = [str(dim) for dim in maps.dims[1:]], maps.shape[1:]
    axes = {dim: maps[dim].to_numpy() for dim in dims}
    t, labels = (
        np.full((max(len(found), 1), *shape), np.nan),
        np.zeros((max(len(found), 1), *shape), np.int32),
    )
    rows: list[dict] = []
    for index, (group, (part, used)) in enumerate(found.items()):
        t[index], labels[index] = part.t, np.where(part.labels > 0, part.labels + len(rows), 0)
        shared = about | {"group": group, "n_subjects": used["subject"].nunique(), "n_recordings": len(used)}
        for cluster in part.clusters:
            peak = {dim: axes[dim][place] for dim, place in zip(dims, cluster.peak, strict=True)}
            # Several groups against one reference are one family.
            sizes = {
                "channels": ",".join(map(str, axes["channel"][cluster.channels])),
                "sign": cluster.sign,
                "size": cluster.size,
                "mass": cluster.mass,
                "p": min(cluster.p * len(found), 1),
            }
            rows.append({"cluster": len(rows) + 1, **shared, **peak, **sizes, "peak_t": part.t[cluster.peak]})
    clusters = pd.DataFrame(rows, columns=cluster_columns(dims))
    clusters = clusters.astype({"cluster": int, "sign": int, "size": int, "mass": float, "p": float})

    def labelled(values: NDArray, name: str) -> xr.DataArray:
        if len(found) > 1:
            return xr.DataArray(values, {"group": list(found), **axes}, ["group", *dims], name)
        return xr.DataArray(values[0], axes, dims, name, {"group": next(iter(found), EVERYONE)})

    return ClusterResult(clusters, labelled(t, "t"), labelled(labels, "labels"), notes)
