"""The members of a zip archive, unless they expand too far."""

import lzma
import zlib
from collections.abc import Iterator
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

from takt.model.errors import InputError
from takt.model.limits import MAX_EXPANSION, MAX_FILE_BYTES

ZIP_ERRORS = (BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, ValueError)
_BLOCK_BYTES, _SAFE_STEP = 1 << 20, 64
# Small tables of like rows pack very well, and do no harm.
_HARMLESS_BYTES = 10_000_000


def unpacked(archive: ZipFile, name: str) -> Iterator[bytes]:
    """A member's content in blocks, and no more of it than the size that the archive states."""
    member = archive.getinfo(name)
    if member.file_size > MAX_FILE_BYTES:
        raise InputError(f"unpacked, the file is past the limit of {MAX_FILE_BYTES // 10**6} MB")
    if member.file_size > max(_HARMLESS_BYTES, MAX_EXPANSION * member.compress_size):
        raise InputError(f"unpacked, the file is past the limit of {MAX_EXPANSION} times its packed size")
    with archive.open(member) as packed:
        step = _BLOCK_BYTES
        if member.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
            # Python puts no bound on what the other methods make of one step's bytes.
            step = _SAFE_STEP
            packed.MIN_READ_SIZE = step  # type: ignore[attr-defined]
        while block := packed.read(step):
            yield block
