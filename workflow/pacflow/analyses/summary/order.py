"""The report's sections, in their declared order."""

from importlib import import_module

from pacflow.analyses import registry
from pacflow.report.content import Section
from pacflow.report.plots.places import placed
from pacflow.report.results import Results


def build_sections(results: Results) -> list[Section]:
    sections = [import_module(name).build(results) for name in registry.placed(results.config, "sections")]
    for section in sections:
        section.figures = [placed(figure, results.places) for figure in section.figures]
    claimed = {stem for section in sections for stem in section.sources} | {"warnings"}
    others = [stem for stem in results.stems if stem not in claimed]
    return [*sections, Section("further", "Further tables", sources=others)] if others else sections
