"""Files that are known to be good, with which the readers prove that they work."""
