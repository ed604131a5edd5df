included: Whether the recording enters the cohort analyses.
reason: Why it does not.
flags: Quality metrics that lie beyond 3 SD of the included recordings. A flag does not exclude.
sfreq: Sampling rate of the original file, in Hz.
net: The EGI net that the file was mapped by, else the sheet's.
qc.notes: What else reading and cleaning did or found.
visit_date: Date of the visit.
qc_groups.metric: A column of qc.tsv; included_percent is the share of listed recordings that are included.
qc_groups.mean: Mean over the group's recordings.
qc_groups.sd: Their standard deviation.
qc_groups.median: Their median.
qc_groups.p: Kruskal-Wallis test between the groups, on each child's mean.
qc_groups.p_adjusted: The same, Bonferroni-corrected over the metrics.
note_kinds: The kinds of those notes that a program can tell apart, separated by commas.
