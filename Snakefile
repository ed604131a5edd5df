# pacflow: from a cohort's EEG files to phase-amplitude coupling results. The config is config/config.yaml.

import sys

from snakemake.utils import min_version

min_version("9.27")
sys.path.insert(0, f"{workflow.current_basedir.get_path_or_uri(secret_free=False)}/workflow")

from pacflow.study.plan import Plan

plan = Plan(workflow, config)


report: "workflow/rules/captions/workflow.rst"


wildcard_constraints:
    subject="[^/]+",
    session="[^/]+",
    store="recordings|sensitivity/recordings/[^/]+",
    variant="[^/]+",


rule all:
    default_target: True
    input:
        "results/report.html",


include: "workflow/rules/steps.smk"
include: "workflow/rules/report.smk"


onsuccess:
    print(plan.summary(), file=sys.stderr)


onerror:
    print(plan.failure(log), file=sys.stderr)
