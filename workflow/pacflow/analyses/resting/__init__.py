"""Surrogate PAC at rest: measuring each recording, and gathering the cohort's maps."""

from typing import TYPE_CHECKING, Any

from pacflow.jobs.declaration import Analysis, CohortStep, Departure, Need, RecordingStep, Stage, at_rest

if TYPE_CHECKING:
    from pacflow.settings.config import Config


def _measuring(config: "Config") -> dict[str, Any]:
    return {"pac": config["pac"]}


def _measures(config: "Config") -> list[str]:
    estimators = [name for name in config["pac"]["estimators"] if name != "mi"]
    further = ([name, f"{name}_z"] if name in ("mvl", "plv") else [name] for name in estimators)
    return ["mi", "mi_z", "phase_bias", *(name for names in further for name in names)]


ANALYSIS = Analysis(
    applies=at_rest,
    steps=(
        RecordingStep(
            name="pac",
            module=f"{__name__}.measure",
            about="Surrogate PAC of one cleaned recording.",
            env="pac",
            memory=Need(700, 8, 4000),
            minutes=Need(5, 0.02, 60),
            files={"pac": "pac.nc"},
            settings=_measuring,
        ),
        CohortStep(
            name="gather_pac",
            module=f"{__name__}.gather",
            about="Gather the included recordings' maps, and average them over regions and band pairs.",
            stage=Stage.GATHER,
            memory=Need(500, 0.3),
            minutes=Need(5, 0.005),
            tables=("pac",),
            arrays=("maps",),
            every=("measured",),
        ),
    ),
    sections={f"{__name__}.section": 20, f"{__name__}.phase_section": 25},
    methods={f"{__name__}.methods": 30},
    measures=_measures,
    labels={
        "mi": ("MI", "0 to 1"),
        "mi_z": ("normalised MI", "z"),
        "phase_bias": ("phase bias", "share"),
        "mvl": ("mean vector length", "0 to 1"),
        "mvl_z": ("normalised mean vector length", "z"),
        "plv": ("PLV", "0 to 1"),
        "plv_z": ("normalised PLV", "z"),
        "ozkurt": ("Özkurt's index", "0 to 1"),
        "glm": ("GLM coupling", "share of variance"),
        "dar": ("DAR modulation", "0 to 1"),
    },
    departures={
        "filtering": Departure(
            "segments filtered alone",
            "Filter edges in every segment make uncoupled signals look coupled.",
            "The continuous signal was filtered before it was cut, because filtering each segment alone "
            "makes uncoupled signals look coupled.",
            chosen=lambda config: config["pac"]["filtering"] == "segment",
            signal=True,
            held=lambda results: (
                results.config["pac"]["filtering"] == "segment" or not results.noted("short_epochs")
            ),
        ),
    },
)
