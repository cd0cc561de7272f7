"""Checkpoints: a JSON header and plain arrays in one uncompressed zip, which `numpy.load` can open.

Nothing in a file is trusted. Each member's checksum is verified, and no array may claim more bytes than
the file holds, so reading takes no more memory than the file's size.
"""

import json
import math
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import IO, Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from rheomd._version import __version__
from rheomd.errors import InputError
from rheomd.io.atomic import replacing

Arrays = dict[str, NDArray[Any]]
Saved = tuple[dict[str, Any], Arrays]
"""JSON data and arrays."""

FORMAT = "rheomd checkpoint"
FORMAT_VERSION = 1

_HEADER = "header.json"
_MAX_HEADER_BYTES = 64 * 2**20
_CHUNK_BYTES = 2**24


def packed(parts: Mapping[str, Saved]) -> Saved:
    """Several saved things as one, each under its name."""
    arrays = {f"{part}/{name}": array for part, (_, own) in parts.items() for name, array in own.items()}
    return {part: content for part, (content, _) in parts.items()}, arrays


def part_of(saved: Saved, part: str) -> Saved:
    content, arrays = saved
    own = {name.partition("/")[2]: array for name, array in arrays.items() if name.startswith(f"{part}/")}
    return content.get(part, {}), own


def write_checkpoint(path: Path, content: dict[str, Any], arrays: Arrays) -> None:
    header = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "rheomd_version": __version__,
        "arrays": list(arrays),
        "content": content,
    }
    with replacing(path) as draft, zipfile.ZipFile(draft, "w") as archive:
        archive.writestr(zipfile.ZipInfo(_HEADER), json.dumps(header, allow_nan=False))
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.lib.format.write_array(member, np.asarray(array, order="C"), (1, 0), allow_pickle=False)


def read_checkpoint(path: Path) -> Saved:
    """The content and arrays that were written, or an InputError."""
    if not path.is_file():
        raise InputError(f"{path} does not exist, or is not a file.")
    with open(path, "rb") as file:
        try:
            with zipfile.ZipFile(file) as archive:
                _check_sizes(archive, path.stat().st_size)
                header = json.loads(archive.read(_HEADER), parse_constant=_refuse_constant)
                _check_version(path, header)
                arrays = {name: _read_array(archive, f"{name}.npy") for name in set(header["arrays"])}
                return dict(header["content"]), arrays
        except (InputError, MemoryError):
            raise
        except Exception as error:  # zipfile, json and NumPy raise a dozen types between them
            raise damaged(path, error) from None


def is_checkpoint(path: Path) -> bool:
    """Whether the file begins as one of ours does, even if the rest is damaged."""
    if not path.is_file():
        return False
    with open(path, "rb") as file:
        return FORMAT.encode() in file.read(128)


def damaged(path: Path, cause: object) -> InputError:
    reason = f"it lacks {cause}" if isinstance(cause, KeyError) else str(cause).rstrip(".")
    return InputError(f"{path} is damaged or is not a checkpoint ({reason:.200}). Restore it from a copy.")


def _refuse_constant(word: str) -> NoReturn:
    raise ValueError(f"its header holds {word}")


def _check_sizes(archive: zipfile.ZipFile, file_bytes: int) -> None:
    members = archive.infolist()
    if any(member.compress_type != zipfile.ZIP_STORED for member in members):
        raise ValueError("it is compressed")
    if sum(max(member.file_size, member.compress_size) for member in members) > file_bytes:
        raise ValueError("it claims more bytes than it holds")
    if archive.getinfo(_HEADER).file_size > _MAX_HEADER_BYTES:
        raise ValueError("its header is too large")


def _check_version(path: Path, header: dict[str, Any]) -> None:
    if header["format"] != FORMAT:
        raise ValueError("it is in another format")
    if header["format_version"] != FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {header['format_version']!r:.20}, and this rheomd reads version "
            f"{FORMAT_VERSION}. Install the rheomd that wrote it ({header['rheomd_version']!s:.20})."
        )


def _read_array(archive: zipfile.ZipFile, name: str) -> NDArray[Any]:
    with archive.open(name) as member:
        np.lib.format.read_magic(member)
        shape, fortran_order, dtype = np.lib.format.read_array_header_1_0(member)
        if fortran_order or dtype.kind not in "biufU" or dtype.itemsize == 0:
            raise ValueError(f"{name} is not a plain array")
        size = archive.getinfo(name).file_size - member.tell()
        if math.prod(shape) * dtype.itemsize != size or max(shape, default=0) > size + 2**16:
            raise ValueError(f"{name} claims a shape that its bytes do not fill")
        array = np.frombuffer(_read_bytes(member, size), dtype).reshape(shape)
        return array.astype(dtype.newbyteorder("="), copy=False)


def _read_bytes(member: IO[bytes], size: int) -> NDArray[np.uint8]:
    """Reading a member to its end is what makes zipfile verify the checksum."""
    data = np.empty(size, np.uint8)
    for start in range(0, size, _CHUNK_BYTES):
        wanted = min(_CHUNK_BYTES, size - start)
        data[start : start + wanted] = np.frombuffer(member.read(wanted), np.uint8, count=wanted)
    return data
