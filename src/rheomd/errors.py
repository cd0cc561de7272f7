"""The errors that rheomd raises on purpose. Each message names the cause and the remedy."""


class RheomdError(Exception):
    """Base of every error that rheomd raises on purpose."""


class InputError(RheomdError, ValueError):
    """An argument, setting or file cannot be used."""


class SimulationError(RheomdError, RuntimeError):
    """A run had to stop, and its state is no longer fit to measure."""


class RheomdWarning(UserWarning):
    """A result may not mean what it seems to."""
