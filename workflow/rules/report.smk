rule report:
    """Figures, the report, each recording's own page and the methods text."""
    input:
        unpack(plan.report.input),
    output:
        report=report(plan.report.output["report"], category="Results"),
        methods=report(plan.report.output["methods"], category="Results"),
        figures=report(directory(plan.report.output["figures"]), patterns=["{name}.png"], category="Figures"),
        pages=directory(plan.report.output["pages"]),
    log:
        plan.report.log,
    conda:
        "../../envs/report.yaml"
    threads: plan.report.step.threads
    resources:
        mem_mb=plan.report.mem_mb,
        runtime=plan.report.runtime,
    params:
        command=plan.report.command,
        settings=plan.report.settings,
    shell:
        "{params.command} {params.settings:q} {log:q}"
