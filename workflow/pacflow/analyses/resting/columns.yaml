# The measures describe their own columns, in coupling/measures/.
mi_z_se: Standard error of mi_z, by a jackknife over the recording's segments. 1.96 of them either side span 95%.
phase_bias_se: Standard error of phase_bias, likewise.
n_segments: Clean segments that the row's values come from.
phase_power: Mean power in the phase bands, in dB relative to 1 µV², or to 1 (µV/cm²)² with the Laplacian.
amplitude_power: Mean power in the amplitude bands, in dB relative to 1 µV², or to 1 (µV/cm²)² with the Laplacian.
harmonic: Share of the channels and pairs that look like the harmonics of one non-sinusoidal rhythm.
no_peak: Share of the channels and pairs with no spectral peak at the phase frequency.
