"""From a visit's files and sidecars to one recording."""
