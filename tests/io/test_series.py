from contextlib import closing

import numpy as np
import pytest

from rheomd import InputError
from rheomd.io.series import START, SeriesWriter


def append(path, steps, mark=START):
    with closing(SeriesWriter(path, mark)) as series:
        series.write({"step": np.array(steps), "value": np.array(steps) / 3})
        return series.mark()


def test_rows_after_the_mark_are_dropped_and_numbers_keep_every_bit(tmp_path):
    path = tmp_path / "series.csv"
    mark = append(path, [1, 2])
    append(path, [3, 4], mark)
    append(path, [5], mark)
    assert path.read_text().startswith("step,value\n1,0.3333333333333333\n")
    assert np.loadtxt(path, delimiter=",", skiprows=1).tolist() == [[step, step / 3] for step in (1, 2, 5)]


def test_a_file_changed_before_the_mark_is_refused_and_kept(tmp_path):
    path = tmp_path / "series.csv"
    mark = append(path, [1, 2])
    edited = path.read_text().replace("6", "7") + "my notes"
    path.write_text(edited)
    with pytest.raises(InputError, match="was changed"):
        append(path, [3], mark)
    assert path.read_text() == edited
