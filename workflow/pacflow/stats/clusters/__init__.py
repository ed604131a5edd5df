"""Cluster permutation tests, with the child as the unit."""
