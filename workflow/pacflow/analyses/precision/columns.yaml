# precision.tsv and precision_curve.tsv.
split_half: Correlation over recordings between two interleaved halves of their segments, stepped up by Spearman-Brown.
precision.ci_low: Lower end of its 95% interval, by a jackknife over children.
precision.ci_high: Upper end of that interval.
precision_curve.seconds: Seconds of clean data that are analysed in each recording.
precision_curve.reliability: Share of the variance between such recordings that would not be error of measurement.
precision_curve.ci_low: Lower end of its 95% interval, from that of the halves' correlation.
precision_curve.ci_high: Upper end of that interval.
