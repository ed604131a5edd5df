"""The parts of `pacflow.eeg.cleaning.pipeline`. They work on arrays, and avoid imports that take a second."""
