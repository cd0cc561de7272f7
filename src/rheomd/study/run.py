"""One run, from its settings or from its folder, to its result."""

import signal
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from rheomd import checks
from rheomd.analysis.result import Result
from rheomd.errors import InputError, RheomdError, RheomdWarning, SimulationError
from rheomd.io.atomic import folder_lock, write_text
from rheomd.io.config import WRITER_KEY, config_text, heading_comments, read_config
from rheomd.io.text import PathLike
from rheomd.io.trajectory import check_format
from rheomd.study import run_folder
from rheomd.study.measure import Measurement
from rheomd.study.run_driver import Progress, finish_in_folder, finish_in_memory, how_to_resume
from rheomd.study.run_folder import CHECKPOINT, CONFIG, START
from rheomd.study.run_setup import Setup, build_simulation, prepare, require_long_enough
from rheomd.study.run_signals import Stopped
from rheomd.study.run_state import Marks, RunState, load_run, save_run
from rheomd.study.settings import Settings
from rheomd.study.settings_fields import path_text
from rheomd.study.settings_sources import gather


def run(config: PathLike | None = None, **settings: Any) -> Result:
    """What `rheomd run` does. Each flag is a keyword (`sample_every=5`), and overrides the config file.

    `system=` takes a `System` in place of `data`, and `forces=` a `ForceField`.
    Each of the result's warnings is also issued as a `RheomdWarning`.
    """
    return _for_python(lambda progress: start_run(config, settings, progress))


def resume(folder: PathLike, time: float | None = None, *, threads: int | None = None) -> Result:
    """Finish the run in `folder`, or extend it to `time`, the averaged time in all.

    The result and the files are those of a run that was never broken off.
    """
    return _for_python(lambda progress: resume_run(folder, time, threads, progress))


def _for_python(work: Callable[[Progress], Result]) -> Result:
    try:
        result = work(lambda done, total: None)
    except Stopped as stop:
        # The run is saved, so the signal may now do what the program would have had it do.
        if stop.signal_number != signal.SIGINT:
            signal.raise_signal(stop.signal_number)
        raise
    for warning in result.warnings:
        warnings.warn(warning, RheomdWarning, stacklevel=3)
    return result


def start_run(config: PathLike | None, flags: Mapping[str, Any], progress: Progress) -> Result:
    setup = prepare(gather(config, flags))
    settings = setup.settings
    if settings.out is not None:
        run_folder.require_free(Path(settings.out), settings.overwrite)
    if settings.trajectory:
        check_format(settings.trajectory)
    state = _first_state(setup)
    if settings.out is None:
        return finish_in_memory(state, progress)
    folder = Path(settings.out)
    with (
        _explaining_failures(folder),
        run_folder.new_run_folder(folder, settings.overwrite, lambda stage: _fill(stage, state, setup)),
    ):
        return finish_in_folder(folder, state, Marks(), progress)


def _first_state(setup: Setup) -> RunState:
    from rheomd.study.data import announce

    announce(setup.notes)
    simulation = build_simulation(setup.settings, setup.system)
    data = setup.settings.data and START
    settings = replace(setup.settings, data=data, overwrite=False)
    return RunState(settings, simulation, Measurement(simulation, green_kubo=settings.green_kubo))


def _fill(folder: Path, state: RunState, setup: Setup) -> None:
    from rheomd.study.data import write_exact_sample

    comments = []
    if setup.system is not None:
        write_exact_sample(folder / START, setup.system)
        comments = [f"{START} is an exact copy of the sample in {setup.settings.data}", *setup.notes]
    write_text(folder / CONFIG, config_text(state.settings.without_folder(), comments))
    save_run(folder / CHECKPOINT, state, Marks())


def resume_run(path: PathLike, time: float | None, threads: int | None, progress: Progress) -> Result:
    folder = Path(path_text("folder", path))
    time = None if time is None else checks.positive("time", time)
    threads = None if threads is None else checks.whole("threads", threads, 1)
    run_folder.require_run(folder)
    with folder_lock(folder), _explaining_failures(folder):
        state, marks = load_run(folder / CHECKPOINT, threads)
        if time is not None and time != state.settings.time:
            _set_time(folder, state, marks, time)
        _warn_of_edits(folder / CONFIG, state.settings)
        return finish_in_folder(folder, state, marks, progress)


def _set_time(folder: Path, state: RunState, marks: Marks, time: float) -> None:
    settings = replace(state.settings, time=time)
    if settings.total_steps < state.simulation.step:
        raise InputError(
            f"This run has already averaged over {state.measurement.steps * settings.dt:g}, so --time cannot "
            f"be {time:g}. It is the averaged time in all, not the time to add."
        )
    require_long_enough(settings)
    state.settings = settings
    run_folder.remove_results(folder)
    write_text(folder / CONFIG, config_text(settings.without_folder(), heading_comments(folder / CONFIG)))
    save_run(folder / CHECKPOINT, state, marks)


def _warn_of_edits(config: Path, settings: Settings) -> None:
    """Editing the config is the obvious way to change a run, and it would do nothing."""
    used = settings.without_folder()
    try:
        written = read_config(config)
    except InputError:
        return
    names = sorted(name for name in {*written, *used} - {WRITER_KEY} if written.get(name) != used.get(name))
    if names:
        warnings.warn(
            f"{config} differs from the checkpoint in {', '.join(names):.100}, and the run follows the "
            "checkpoint. To extend a run, give --time.",
            RheomdWarning,
            stacklevel=2,
        )


@contextmanager
def _explaining_failures(folder: Path) -> Iterator[None]:
    try:
        yield
    except SimulationError as error:
        raise SimulationError(f"{error} The last checkpoint in {folder} is intact.") from None
    except OSError as error:
        message = f"Cannot write in {folder}: {error.strerror or error}."
        if (folder / CHECKPOINT).is_file():
            message += f" The last checkpoint is intact. {how_to_resume(folder)}"
        raise RheomdError(message) from error
