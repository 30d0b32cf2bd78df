"""Standard output and standard error, the same on every system."""

import errno
import io
import os
import sys


def use_utf8() -> None:
    """Tables are UTF-8. Left alone, Windows would put the rest in a code page that lacks signs."""
    for stream in (sys.stdout, sys.stderr):
        if not isinstance(stream, io.TextIOWrapper):
            continue
        if stream.isatty():
            stream.reconfigure(errors="backslashreplace")
        else:
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")


def is_closed_pipe(error: OSError) -> bool:
    """For an error in writing. Windows calls a pipe with no reader an invalid argument."""
    return isinstance(error, BrokenPipeError) or (os.name == "nt" and error.errno == errno.EINVAL)


def forget(descriptor: int) -> None:
    """The reader, such as `head`, has what it wants. Python would complain on exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)


def tell(text: str) -> None:
    """On standard error. That nobody reads it any more changes no exit status."""
    try:
        print(text, file=sys.stderr)
    except OSError as error:
        if not is_closed_pipe(error):
            raise
        forget(sys.stderr.fileno())
