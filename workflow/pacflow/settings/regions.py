"""The words of a resolved config's regions with `channels: all`, where the cap is not yet known."""

EVERY = "all"
NEAR = "near "  # before a 10-20 site: the electrodes that lie nearer to it than to any other
