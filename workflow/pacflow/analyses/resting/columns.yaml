mi_surrogate: Mean modulation index of the surrogates.
phase_bias_surrogate: Mean phase bias of the surrogates.
mvl: Mean vector length, with each segment's amplitude scaled to a mean of 1.
mvl_z: Mean vector length as a z score against its surrogates.
mvl_surrogate: Mean vector length of the surrogates, averaged.
plv: Phase-locking value between the slow wave and the fast envelope.
plv_z: The phase-locking value as a z score against its surrogates.
plv_surrogate: Phase-locking value of the surrogates, averaged.
ozkurt: Ozkurt's normalised mean vector length, from pactools.
glm: Share of the envelope's variance that Penny's linear model on phase explains, from pactools.
dar: Modulation in the driven autoregressive model, from pactools.
phase_power: Mean power in the phase bands, in dB relative to 1 µV².
amplitude_power: Mean power in the amplitude bands, in dB relative to 1 µV².
harmonic: Share of the channels and pairs that look like the harmonics of one non-sinusoidal rhythm.
no_peak: Share of the channels and pairs with no spectral peak at the phase frequency.
