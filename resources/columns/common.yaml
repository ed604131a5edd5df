# What each results column means. `table.column` gives one table its own meaning of a name.
subject: The child's id, as text, without "sub-".
session: The visit's id, as text, without "ses-".
age_years: Age at the visit, in years. It counts from birth, unless `age_kind` in recordings.tsv says otherwise.
group: The child's group.
channel: Electrode or bipolar pair.
channels: Every channel that the cluster spans, separated by commas.
region: Named set of channels; "whole" is all of them.
band_pair: Named range of phase and amplitude frequencies.
phase_freq: Centre of the phase band, in Hz.
amplitude_freq: Nominal frequency of the amplitude band, in Hz.
phase_bin: Centre of a 20-degree phase bin, in degrees. 0 is the slow wave's peak and +-180 its trough.
measure: The quantity analysed, named as its column in pac.tsv.
mi: Tort's modulation index, from 0 (no coupling) to 1.
mi_z: The modulation index as a z score against its surrogates.
phase_bias: Share of the fast amplitude on the slow wave's falling flank (0 to 180 degrees). 0.5 is no bias.
preferred_phase: Slow-wave phase at which the fast amplitude centres, in degrees. 0 is the peak, +-180 the trough.
n_subjects: Children that contribute.
n_recordings: Recordings that contribute.
