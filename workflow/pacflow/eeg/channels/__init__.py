"""Electrodes: their names, nets and positions."""
