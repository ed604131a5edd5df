variant: The variant's name under `sensitivity`.
changes: The keys in which it differs from the main study.
variants.n_recordings: Visits that the variant included.
variants.n_subjects: Children that it included.
table: The table in which the effect stands.
sensitivity.region: The region; for a cluster, the channel of its peak.
sensitivity.band_pair: The band pair; for a cluster, the frequencies of its peak.
sensitivity.term: The term; for a cluster, its effect.
sensitivity.estimate: The variant's estimate or ICC. For a cluster, its mean t over the main cluster's points; with an event preset, its peak t.
sensitivity.p_adjusted: The variant's corrected p. For a cluster, the least among its clusters that touch the main one, or 1.
sensitivity.n_recordings: Recordings in the variant's test.
sensitivity.primary: Whether the main study's report leads with this test.
agrees: >-
  Whether the variant gives the same verdict and, if significant, the same sign; for a cluster, whether the
  overlap is at least a half. Missing if the variant has no such test.
change: The variant's estimate less the main study's.
overlap: The points that a cluster shares with the variant's significant ones, as a share of the smaller of the two.
main_estimate: The main study's estimate.
main_ci_low: Lower end of its 95% interval.
main_ci_high: Upper end of its 95% interval.
main_p_adjusted: Its corrected p.
