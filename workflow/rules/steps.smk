# A rule for each step that the analyses in pacflow/analyses/ declare. `snakemake --list-rules` names them.
for each in plan.rules:

    rule:
        name:
            each.name
        input:
            unpack(each.input),
        output:
            **each.output,
        log:
            each.log,
        conda:
            f"../../envs/{each.step.env}.yaml"
        threads: each.step.threads
        resources:
            mem_mb=each.mem_mb,
            runtime=each.runtime,
        params:
            command=each.command,
            settings=each.settings,
        shell:
            "{params.command} {params.settings:q} {log:q}"

    list(workflow.rules)[-1].docstring = each.step.about
