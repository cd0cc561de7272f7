"""Pair, bond and angle potentials."""
