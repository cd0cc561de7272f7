"""Periodic cells that follow a flow for any length of time. Knows no particles."""
