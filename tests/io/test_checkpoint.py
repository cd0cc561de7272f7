import io
import json
import random
import struct
import tracemalloc
import zipfile

import numpy as np
import pytest

from rheomd import InputError
from rheomd.io.checkpoint import read_checkpoint, write_checkpoint
from tests.support.mutations import mutated_bytes

CONTENT = {"step": 2**60, "dt": 0.1 + 0.2, "nothing": None}
ARRAYS = {
    "part/positions": np.arange(30.0).reshape(3, 10).T / 7,
    "masses": np.broadcast_to(1.5, (10,)),
    "count": np.array(3),
    "bonds": np.zeros((0, 2), np.int32),
    "names": np.array(["A", "\u03b2"]),
    "no_names": np.array((), dtype=str),
}


@pytest.fixture
def path(tmp_path):
    write_checkpoint(tmp_path / "checkpoint.npz", CONTENT, ARRAYS)
    return tmp_path / "checkpoint.npz"


def assert_intact(content, arrays):
    assert content == CONTENT
    assert arrays.keys() == ARRAYS.keys()
    for name, array in ARRAYS.items():
        np.testing.assert_array_equal(arrays[name], array, strict=True)


def replace_member(path, name, data, compression=zipfile.ZIP_STORED):
    with zipfile.ZipFile(path) as archive:
        members = {member: archive.read(member) for member in archive.namelist()}
    with zipfile.ZipFile(path, "w", compression) as archive:
        for member, content in (members | {name: data}).items():
            archive.writestr(member, content)


def array_header(shape, dtype):
    file = io.BytesIO()
    np.lib.format.write_array_header_1_0(file, {"descr": dtype, "fortran_order": False, "shape": shape})
    return file.getvalue()


def test_a_checkpoint_reads_back_and_numpy_opens_it(path):
    assert_intact(*read_checkpoint(path))
    with np.load(path, allow_pickle=False) as archive:
        np.testing.assert_array_equal(archive["part/positions"], ARRAYS["part/positions"])


def test_damaged_bytes_are_refused_unless_they_change_nothing(path):
    original, rng, refused = path.read_bytes(), random.Random(1), 0
    for _ in range(500):
        path.write_bytes(mutated_bytes(original, rng))
        try:
            assert_intact(*read_checkpoint(path))
        except InputError:
            refused += 1
    assert refused > 400


@pytest.mark.parametrize(
    ("data", "compression", "message"),
    [
        (array_header((10**12, 3), "<f8"), zipfile.ZIP_STORED, "claims a shape"),
        (array_header((10**12, 0), "<f8"), zipfile.ZIP_STORED, "claims a shape"),
        (array_header((10**12,), "<U0"), zipfile.ZIP_STORED, "not a plain array"),
        (array_header((1,), "|O") + b"\x80\x04K\x01.   ", zipfile.ZIP_STORED, "not a plain array"),
        (array_header((2**21,), "<f8") + bytes(2**24), zipfile.ZIP_DEFLATED, "compressed"),
    ],
    ids=["huge shape", "huge and empty", "empty text", "pickle", "zip bomb"],
)
def test_arrays_that_are_not_what_they_claim_take_no_memory(data, compression, message, path):
    replace_member(path, "masses.npy", data, compression)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=message):
            read_checkpoint(path)
        assert tracemalloc.get_traced_memory()[1] < 2**20
    finally:
        tracemalloc.stop()


def test_a_directory_that_claims_more_than_the_file_holds(path):
    data = bytearray(path.read_bytes())
    struct.pack_into("<II", data, data.rindex(b"PK\x01\x02") + 20, 2**31, 2**31)
    path.write_bytes(data)
    with pytest.raises(InputError, match="claims more bytes"):
        read_checkpoint(path)


def test_a_later_format_names_the_rheomd_that_reads_it(path):
    header = {"format": "rheomd checkpoint", "format_version": 2, "rheomd_version": "9.1"}
    replace_member(path, "header.json", json.dumps(header))
    with pytest.raises(InputError, match=r"format version 2.*\(9\.1\)"):
        read_checkpoint(path)
