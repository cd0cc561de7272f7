"""Thermostats and the barostat."""
