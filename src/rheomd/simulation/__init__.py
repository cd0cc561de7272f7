"""Joins a sample, a flow, forces and dynamics, and runs blocks of steps."""
