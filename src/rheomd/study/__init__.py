"""Whole runs, sweeps and their reports."""
