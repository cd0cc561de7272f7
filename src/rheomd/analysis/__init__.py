"""Estimates with errors, and chain statistics."""
