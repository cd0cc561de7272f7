"""Particles, their topology, and builders of starting samples."""
