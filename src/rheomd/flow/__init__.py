"""Velocity gradients, their classes, and rate protocols."""
