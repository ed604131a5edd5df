"""The warnings of warnings.tsv: by kind, and those that touch a finding."""

from dataclasses import dataclass

import pandas as pd

from pacflow.analyses.warnings.doubt import Doubt, test_name
from pacflow.identity import band_label
from pacflow.report.content import Caution
from pacflow.report.results import Results
from pacflow.report.wording import count
from pacflow.settings.config import BandPair

# A kind's heading, and what it says of a cluster.
KINDS = {
    "mixture": ("Results of an earlier release", ""),
    "duplicate": ("The same signal twice", ""),
    "confound": ("Confounds", ""),
    "bandwidth": ("Bandwidth", ""),
    "power": ("Band power explains an effect", "the effect goes away when band power is a covariate"),
    "harmonic": ("Harmonics of one sharp rhythm", "the coupling looks like one sharp rhythm's harmonics"),
    "no_peak": ("No rhythm at the phase frequency", "there is no spectral peak at the phase frequency"),
    "laplacian": ("A Laplacian of few channels", ""),
    "amplitude": ("Implausible amplitude", ""),
    "outlier": ("Unusual quality", ""),
    "input": ("Notes on the input", ""),
}


@dataclass(frozen=True)
class Kind:
    name: str
    title: str
    cohort: list[str]
    clusters: list[str]
    recordings: list[dict]


def _warnings(results: Results) -> pd.DataFrame:
    return results.table("warnings").reindex(columns=list(Doubt._fields))


def by_kind(results: Results) -> list[Kind]:
    """Kinds with a warning about the whole cohort come first."""
    kinds = []
    for name, rows in _warnings(results).groupby("kind", sort=False):
        own, clustered = rows["subject"].notna(), rows["cluster"].notna()
        messages = (list(rows["message"][chosen & ~own]) for chosen in (~clustered, clustered))
        title = KINDS.get(name, (name,))[0]
        kinds.append(Kind(name, title, next(messages), next(messages), rows[own].to_dict("records")))
    return sorted(kinds, key=lambda kind: (kind.name == "input", not kind.cohort, not kind.clusters))


def _cohort(results: Results, kind: str) -> pd.DataFrame:
    rows = _warnings(results)
    return rows[(rows["kind"] == kind) & rows["subject"].isna() & rows["cluster"].isna()]


def general(results: Results, effect: str = "", amplitude_freq: float = 0) -> list[Caution]:
    """What touches any finding on `effect` (age or group) that reaches up to `amplitude_freq`."""
    found = []
    if (_warnings(results)["kind"] == "duplicate").any():
        found.append(Caution("duplicate", "some recordings hold the same signal"))
    if effect and (_cohort(results, "confound")["effect"] == effect).any():
        found.append(Caution("confound", f"how the EEG was recorded, or its quality, differs with {effect}"))
    if len(_cohort(results, "bandwidth")):
        short = int((results.rows("qc", included=True)["usable_bandwidth"] < amplitude_freq).sum())
        if short:
            text = f"it reaches past the usable bandwidth of {count(short, 'recording')}"
            found.append(Caution("bandwidth", text))
    return found


def _flagged(results: Results, clusters: pd.DataFrame, what: str) -> list[Caution]:
    rows = _warnings(results)
    flagged = rows[rows["cluster"].isin(clusters["cluster"])].groupby("kind", sort=False)["cluster"].nunique()
    return [
        Caution(kind, f"in {size} of {count(len(clusters), 'cluster')}{what}, {text or 'see the warning'}")
        for kind, size in flagged.items()
        for text in [KINDS.get(kind, ("", ""))[1]]
    ]


def for_clusters(results: Results, clusters: pd.DataFrame) -> list[Caution]:
    """`clusters` are rows of clusters.tsv, of one effect."""
    reach = clusters["amplitude_freq"].max() if "amplitude_freq" in clusters else 0
    return _flagged(results, clusters, "") + general(results, clusters["effect"].iloc[0], reach)


def _band(results: Results, label: str) -> BandPair | None:
    """The limits of the band pair with this label in pac.tsv."""
    known, events = results.config["band_pairs"], results.config["events"]
    by_event = {band_label(name, event): known[name] for name in known for event in events}
    return (by_event | known).get(label)


def for_tests(results: Results, effect: str, tests: pd.DataFrame) -> list[Caution]:
    """`tests` are rows of age.tsv, groups.tsv or the like, with a region and a band pair."""
    found, rows = [], tests.to_dict("records")
    explained = _cohort(results, "power")
    named = [f";{names};" for names in explained["tests"][explained["effect"] == effect]]
    lost = sum(any(f";{test_name(row)};" in names for names in named) for row in rows)
    if lost:
        found.append(Caution("power", f"in {lost} of {count(len(rows), 'test')}, {KINDS['power'][1]}"))
    bands = [_band(results, row["band_pair"]) for row in rows]
    coupled = results.rows("clusters", effect="presence", measure="mi", primary=True, significant=True)
    if len(coupled) and results.resting:
        inside = pd.Series(False, coupled.index)
        for row, band in zip(rows, bands, strict=True):
            if band:
                channels = results.regions.get(row["region"], [])
                inside |= coupled["channel"].isin(channels) & coupled["phase_freq"].between(*band["phase"])
        found += _flagged(results, coupled[inside], " peaking at these phase frequencies")
    return found + general(results, effect, max((band["amplitude"][1] for band in bands if band), default=0))
