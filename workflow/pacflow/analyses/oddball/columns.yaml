erpac_z: Phase-locking ERPAC across trials as z against its surrogates, averaged over erpac.window.
plv: Phase-locking value between the slow wave and the fast envelope.
pac_z: Conventional phase-locking PAC over erpac.window, as z against its surrogates.
circular_z: Circular-linear ERPAC as z against its surrogates, averaged over erpac.window.
n_markers: The condition's markers in the recording.
n_clean_trials: Those whose trial, with the reach of its filters, meets no break or bad span.
n_trials: Those analysed; 0 if there were too few.
erpac_comparison.n_pairs: Unmasked frequency pairs.
erpac_comparison.map_r: Pearson's r over the pairs between the cohort's mean maps of PAC and of averaged ERPAC.
erpac_comparison.within_r: The same r within each recording, averaged over children.
erpac_comparison.difference: Averaged ERPAC z less PAC z, over all pairs. PAC pools more samples, so its z is larger.
erpac_comparison.ci_low: Lower end of the difference's 95% interval, over children.
erpac_comparison.ci_high: Upper end of that interval.
erpac_comparison.p: Two-sided paired t test of the difference, over children; not corrected.
pac_peak_phase_freq: Phase frequency at which the cohort's mean PAC z is greatest, in Hz.
pac_peak_amplitude_freq: Amplitude frequency at which it is greatest, in Hz.
pac_peak_z: The cohort's mean PAC z there.
erpac_peak_phase_freq: Phase frequency at which the cohort's mean averaged ERPAC z is greatest, in Hz.
erpac_peak_amplitude_freq: Amplitude frequency at which it is greatest, in Hz.
erpac_peak_z: The cohort's mean averaged ERPAC z there.
erpac_courses.estimate: The measure's z in this window, as the mean of the children's means.
erpac_courses.ci_low: Lower end of its 95% interval, which is not corrected for the number of windows.
erpac_courses.ci_high: Upper end of that interval.
