"""Write the figures, report.html, the recordings' own pages and methods.md.

`report/content.py` says how a section contributes to them.
"""

from pacflow.analyses.shared.study import read_study
from pacflow.analyses.summary.document import methods_markdown
from pacflow.analyses.summary.front_page import write_report
from pacflow.analyses.summary.order import build_sections
from pacflow.analyses.summary.pages import write_pages
from pacflow.jobs.job import Job
from pacflow.report.figure_files import save_figures
from pacflow.report.results import Results
from pacflow.settings.cohort import CohortSettings
from pacflow.store.files import write_text


def run(job: Job[CohortSettings]) -> None:
    study, output = read_study(job), job.output
    results = Results(job.input, study.config)
    sections = build_sections(results)
    figures = [figure for section in sections for figure in section.figures]
    save_figures(figures, study.config, output["figures"], job.threads)
    write_pages(results, study.file, output["pages"], output["report"])
    write_text(methods_markdown(results), output["methods"])
    write_report(results, sections, output)
