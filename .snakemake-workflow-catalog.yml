usage:
  mandatory-flags:
    desc: Install the pacflow package beside Snakemake first, with `pip install git+URL` of this repository.
  software-stack-deployment:
    conda: true
    singularity: false
    singularity+conda: false
  report: true
