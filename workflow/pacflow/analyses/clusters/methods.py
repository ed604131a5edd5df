"""The paragraph on the cluster tests that ran."""

from pacflow.report.citations import cite
from pacflow.report.content import Paragraph, statistics
from pacflow.report.results import Results
from pacflow.report.wording import listing


def paragraphs(results: Results) -> list[Paragraph]:
    return statistics(_clusters(results))


def _clusters(results: Results) -> list[str]:
    maps, stats = results.array("cluster_maps"), results.config["stats"]
    if "t" not in maps:
        return []
    effects, peck = set(maps["effect"].to_numpy()), results.config["preset"] == "case-control"
    reach = "within a channel"
    if stats.get("neighbours"):
        reach = "in the same or in neighbouring channels (by Delaunay triangulation)"
    said = [
        f"Maps were tested by cluster permutation {cite('maris2007')} with {stats['permutations']} draws. "
        f"Adjacent frequency pairs {reach} with a two-sided p below {stats['cluster_threshold']:g} "
        "formed a cluster. Its mass, the sum of absolute t values, was compared with the largest mass over "
        "all channels in each draw."
    ]
    if "presence" in effects:
        flipped = "each child's mean difference"
        if results.published:
            flipped = "the difference in each baseline recording" if peck else "each recording's difference"
        said.append(
            "For presence, a measure was compared with its surrogate mean by flipping the sign of "
            f"{flipped}, one-sided for MI and two-sided for phase bias."
        )
    if "age" in effects and results.published:
        said.append(
            "For age, the statistic was the interaction of age with real or surrogate value, over recordings."
        )
    elif "age" in effects:
        said.append(
            "For age, the slope over its child-clustered standard error was tested by a wild bootstrap by "
            "child."
        )
    if "group" in effects:
        said.append(
            "For group, the adjusted difference of the children's means was tested by permuting children."
        )
    if not results.published or "group" in effects:
        said.append(
            "Where the maps were skewed, or the groups differed in spread, a cluster tested by child also "
            "had to pass a bootstrap of the children."
        )
    if results.published and effects & {"presence", "age"}:
        excess = "the sum of t beyond the threshold"
        masses = {"presence": "its size" if peck else excess, "age": excess}
        said.append(
            "As published, each sign had its own null distribution, and a cluster's mass was "
            f"{listing(f'{mass} for {effect}' for effect, mass in masses.items() if effect in effects)}."
        )
    if len(results.table("cluster_subsamples")):
        said.append(
            f"Presence was tested again in {stats['subsamples']} random subsamples of each larger group, "
            "cut to the size of the smallest."
        )
    return said
