"""The `onp` command."""

import gc
import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from importlib import import_module

from onp_core.base.errors import CancelledError, InputError
from onp_core.cli.parser import build_parser

BAD_INPUT, STOPPED_AT_LIMIT, INTERRUPTED = 2, 3, 130


def _run(arguments: Namespace) -> bool:
    """Imports only what this command needs. Returns whether its answer is whole."""
    if arguments.command == "mine":
        command = import_module("onp_core.cli.mining").mine
    else:
        command = import_module("onp_core.cli.commands").COMMANDS[arguments.command]
    with import_module("onp_core.cli.terminal").Terminal() as terminal:
        return bool(command(arguments, terminal))


def main(argv: Sequence[str] | None = None) -> int:
    if argv is not None:
        return _status_of(argv)
    # The process is ours. What importing and compiling make lasts, so searching it for garbage
    # is wasted, on the way and at the exit.
    gc.set_threshold(200_000)
    status = _status_of(sys.argv[1:])
    gc.freeze()
    return status


def _status_of(words: Sequence[str]) -> int:
    try:
        is_whole = _run(build_parser(words).parse_args(words))
    except InputError as error:
        as_flag = import_module("onp_core.cli.spelling").as_flag
        print(f"onp: {error.spelled(as_flag, between=' ')}", file=sys.stderr)
        return BAD_INPUT
    except MemoryError:
        print("onp: The computer ran out of memory. Use a part of the data.", file=sys.stderr)
        return BAD_INPUT
    except (KeyboardInterrupt, CancelledError):
        print("onp: Interrupted.", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        # The reader, such as `head`, has what it wants. Python would complain on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return 0 if is_whole else STOPPED_AT_LIMIT
