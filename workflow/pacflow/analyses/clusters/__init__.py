"""Cluster tests of the resting maps. The sections on coupling, age and groups show them."""

from pacflow.jobs.declaration import Analysis, CohortStep, Departure, Need, at_rest

ANALYSIS = Analysis(
    applies=at_rest,
    steps=(
        CohortStep(
            name="clusters",
            module=f"{__name__}.step",
            about="Cluster permutation tests of presence, age and group.",
            threads=2,
            memory=Need(1000, 0.8),
            minutes=Need(15, 0.02),
            tables=("clusters", "cluster_checks", "cluster_subsamples", "cluster_values", "cluster_regions"),
            arrays=("cluster_maps",),
        ),
    ),
    methods={f"{__name__}.methods": 60},
    departures={
        "unit": Departure(
            "the paper's cluster test",
            "It permutes recordings, so a child's visits count as independent and false clusters are likely.",
            "Cluster tests took the child and not the recording as the unit, because visits are not "
            "independent.",
            held=lambda results: "t" in results.array("cluster_maps"),
        ),
        "selection": Departure(
            "regions chosen from the same data",
            "Testing groups where only one of them has a cluster finds a difference even between equal "
            "groups.",
            "The group difference was tested directly by cluster permutation, and not within regions chosen "
            "by which group has a cluster, which is circular.",
            held=lambda results: "t" in results.array("cluster_maps") and bool(results.groups),
        ),
    },
)
