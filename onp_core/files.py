"""Writing a file so that a failure or a crash leaves the old one whole."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from onp_core.errors import InputError, quote_for_message

PathLike = str | os.PathLike[str]


def cause_of(error: OSError) -> str:
    return (error.strerror or str(error)).lower()


@contextmanager
def replacing(path: PathLike) -> Iterator[BinaryIO]:
    """A stream that becomes the file at `path` only if the block ends without an error."""
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f".{target.name[:40]}.{secrets.token_hex(4)}.tmp")
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            # Renaming over a device or a pipe would destroy it.
            with open(path, "wb") as stream:
                yield stream
            return
        with open(temporary, "xb") as stream:
            if target.exists():
                shutil.copymode(target, temporary)
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(temporary, target)
    except OSError as error:
        raise InputError(
            f"Cannot write {quote_for_message(path, 200)}: {cause_of(error)}."
        ) from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def refuse_overwriting(source: PathLike | None, target: PathLike) -> None:
    with suppress(OSError):
        if source is not None and os.path.samefile(source, target):
            raise InputError(
                f"{quote_for_message(target, 200)} is the input file. Choose another name."
            )
