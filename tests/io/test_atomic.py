import pytest

from rheomd import InputError
from rheomd.io.atomic import folder_lock, replacing, write_text


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "summary.json"
    write_text(path, "old")
    with pytest.raises(OSError, match="disk"), replacing(path) as draft:
        draft.write_text("half of the n")
        assert path.read_text() == "old"
        raise OSError("the disk is full")
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"summary.json": "old"}


def test_a_folder_has_one_writer_at_a_time(tmp_path):
    with folder_lock(tmp_path), pytest.raises(InputError, match="Another process"), folder_lock(tmp_path):
        pass
    with folder_lock(tmp_path):
        pass
