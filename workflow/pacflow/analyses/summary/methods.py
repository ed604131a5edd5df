"""The paragraphs on the study as a whole: its departures from the papers, and its software."""

from pacflow.analyses import registry
from pacflow.report.citations import cite
from pacflow.report.content import Paragraph
from pacflow.report.results import Results
from pacflow.report.wording import capital, listing

_PAPERS = {
    "development": "mariscal2021",
    "development-broadband": "mariscal_preprint",
    "case-control": "peck",
    "oddball": "bachiller",
    "preterm": "moghimi",
}


def paragraphs(results: Results) -> list[Paragraph]:
    return [*_departures(results), *_software(results)]


def _departures(results: Results) -> list[Paragraph]:
    config = results.config
    held = [each for each in registry.departures(config).values() if each.held(results)]
    said = [f"The analysis was based on pacflow's {config['preset']} preset, after the study of that design "
            f"{cite(_PAPERS[config['preset']])}."]  # fmt: skip
    if results.table("qc")["n_components"].notna().any():
        said.append(
            f"ICLabel stood in for MARA {cite('winkler2011')}, which HAPPE uses, so artifact probabilities "
            "cannot be compared with those of studies that used HAPPE."
        )
    if config["cleaning"]["method"] == "none":
        said.append("The papers' cleaning was not applied.")
    said += [each.default for each in held if not each.chosen(config)]
    if results.resting:
        said.append(
            "Every segment had its own surrogate shifts, which all channels and frequency pairs shared."
        )
    paragraphs = [Paragraph("Departures from the papers", " ".join(said))]
    kept = [f"{capital(each.label)}: {each.risk}" for each in held if each.chosen(config)]
    if kept:
        text = f"These choices were made as published, although they can mislead. {' '.join(kept)}"
        paragraphs.append(Paragraph("Departures from the papers", text))
    return paragraphs


def _software(results: Results) -> list[Paragraph]:
    provenance = results.provenance
    versions = provenance["versions"] | {
        name: " and ".join(v) for name, v in provenance["cleaned_with"].items()
    }
    cited = {"snakemake": "moelder2021", "mne": "gramfort2013"}
    names = [
        f"{name} {version}" + (f" {cite(cited[name])}" if name in cited else "")
        for name, version in versions.items()
        if name not in ("pacflow", "python")
    ]
    text = (
        f"The analysis ran with pacflow {versions['pacflow']} on Python {versions['python']}, in an "
        f"environment with {listing(names)}. All random draws derive from the seed {provenance['seed']}. "
        "The full config and the input files' checksums are in provenance.json."
    )
    return [Paragraph("Software", text)]
