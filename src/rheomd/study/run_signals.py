"""Ctrl-C and SIGTERM, put off until a run can be saved."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


class Stopped(KeyboardInterrupt):
    """A signal ended a run."""

    def __init__(self, signal_number: int, message: str = "") -> None:
        super().__init__(message)
        self.signal_number = signal_number


class StopRequest:
    """Notes a signal while `patient`. Otherwise, and on a second Ctrl-C, it stops the run at once."""

    def __init__(self) -> None:
        self.patient = False
        self._signal_number: int | None = None

    def __bool__(self) -> bool:
        return self._signal_number is not None

    def handle(self, signal_number: int, _frame: object) -> None:
        insists = signal_number == self._signal_number == signal.SIGINT
        self._signal_number = signal_number
        if insists or not self.patient:
            self.honour()

    def honour(self) -> None:
        if self._signal_number is not None:
            raise Stopped(self._signal_number)


@contextmanager
def stop_requests() -> Iterator[StopRequest]:
    request = StopRequest()
    # Python lets only the main thread handle signals.
    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    previous = {number: signal.signal(number, request.handle) for number in numbers}
    try:
        yield request
    finally:
        for number, handler in previous.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)
