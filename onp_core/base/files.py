"""Opening a file, and writing one so that a failure or a crash leaves the old one whole."""

import errno
import os
import re
import secrets
import shutil
import stat
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from onp_core.base.errors import InputError, quote_for_message
from onp_core.base.windows_files import fault_in_name, is_device, is_held, open_shared

PathLike = str | os.PathLike[str]

_DESCRIPTOR = re.compile(r"(?:/dev|/proc/self)/fd/([0-9]{1,9})")
_MOST_LINKS = 40
_HELD = "it is open in another program, such as Excel. Close it there and try again"
# A virus scanner or an indexer holds a file for a moment after it is written.
_PAUSES_FOR_A_HOLDER = (0.01, 0.03, 0.1, 0.3, 0.6)


def cause_of(error: OSError) -> str:
    if isinstance(error, FileNotFoundError):  # Windows has several wordings, by the call made
        return os.strerror(errno.ENOENT).lower()
    return (error.strerror or str(error)).lower()


def _cause_at(path: PathLike, error: OSError) -> str:
    """Of a file that is held, Windows says only that access is denied."""
    is_refused = isinstance(error, PermissionError)
    if is_refused and os.path.isdir(path):
        return os.strerror(errno.EISDIR).lower()
    return _HELD if is_refused and is_held(os.fspath(path)) else cause_of(error)


def open_to_read(path: PathLike) -> BinaryIO:
    """Also while a program such as Excel has the file open."""
    return open(os.fspath(path), "rb", opener=open_shared)


def cannot_read(path: PathLike, error: OSError) -> InputError:
    return InputError(f"Cannot read {quote_for_message(path, 200)}: {_cause_at(path, error)}.")


def cannot_write(path: PathLike, cause: str) -> InputError:
    return InputError(f"Cannot write {quote_for_message(path, 200)}: {cause}.")


def descriptor_of(path: PathLike) -> int | None:
    """The number of the open stream that a name such as /dev/stdout stands for."""
    name = os.path.abspath(path)
    for _ in range(_MOST_LINKS):
        if match := _DESCRIPTOR.fullmatch(name):
            return int(match[1])
        if not os.path.islink(name):
            break
        name = os.path.normpath(os.path.join(os.path.dirname(name), os.readlink(name)))
    return None


def is_stream(path: PathLike) -> bool:
    """A device, a pipe or an open stream. Renaming over one would destroy it or what it holds."""
    is_special = os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)
    return is_special or is_device(os.fspath(path)) or descriptor_of(path) is not None


def _beside(target: Path) -> Path:
    return target.with_name(f".{target.name[:40]}.{secrets.token_hex(4)}.tmp")


def _refuse_unwritable(path: PathLike) -> None:
    if not os.fspath(path):
        raise cannot_write(path, "the name is empty")
    if os.path.basename(path) in ("", ".", "..") or os.path.isdir(path):
        raise cannot_write(path, "that is a folder, and the name of a file is needed")
    if fault := fault_in_name(os.fspath(path)):
        raise cannot_write(path, fault)
    if is_device(os.fspath(path)):
        return  # It has no mode to look at.
    with suppress(FileNotFoundError):
        # Renaming needs only the folder's permission, and root may write to anything.
        is_locked = not os.stat(path).st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH)
        if not is_stream(path) and (is_locked or not os.access(path, os.W_OK)):
            raise cannot_write(path, "the file is read-only")


def _stays_held(path: PathLike) -> bool:
    for pause in _PAUSES_FOR_A_HOLDER:
        if not is_held(os.fspath(path)):
            return False
        time.sleep(pause)
    return True


def check_target(path: PathLike, *sources: PathLike | None) -> None:
    """Refuses, before any work is done, a file that could not be written or is an input."""
    for source in sources:
        with suppress(OSError):
            if source is not None and os.path.isfile(path) and os.path.samefile(source, path):
                raise InputError(
                    f"{quote_for_message(path, 200)} is the input file. Choose another name."
                )
    try:
        _refuse_unwritable(path)
        if (descriptor := descriptor_of(path)) is not None:
            os.fstat(descriptor)
        elif not is_stream(path):
            probe = _beside(Path(os.path.realpath(path)))
            probe.touch(exist_ok=False)
            probe.unlink()
            if _stays_held(path):
                raise cannot_write(path, _HELD)
    except OSError as error:
        is_astray = error.errno == errno.ENOENT
        raise cannot_write(
            path, "its folder does not exist" if is_astray else cause_of(error)
        ) from error


@contextmanager
def _renaming(target: Path) -> Iterator[BinaryIO]:
    temporary = _beside(target)
    try:
        with open(temporary, "xb") as stream:
            if target.exists():
                shutil.copymode(target, temporary)
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        try:
            os.replace(temporary, target)
        except PermissionError:
            if _stays_held(target) or _stays_held(temporary):
                raise
            os.replace(temporary, target)
    finally:
        with suppress(OSError):
            temporary.unlink()


@contextmanager
def replacing(path: PathLike) -> Iterator[BinaryIO]:
    """A stream that becomes the file at `path` only if the block ends without an error."""
    try:
        _refuse_unwritable(path)
        if is_stream(path):
            # Opening /dev/stdout anew would empty the file that the shell is appending to.
            descriptor = descriptor_of(path)
            with open(path if descriptor is None else os.dup(descriptor), "wb") as stream:
                yield stream
        else:
            with _renaming(Path(os.path.realpath(path))) as stream:
                yield stream
    except OSError as error:
        raise cannot_write(path, _cause_at(path, error)) from error
