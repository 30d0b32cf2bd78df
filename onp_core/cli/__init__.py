"""The `onp` command."""

import os
import sys
from collections.abc import Sequence

from onp_core.cli.commands import COMMANDS
from onp_core.cli.parser import build_parser
from onp_core.cli.terminal import Terminal
from onp_core.errors import CancelledError, InputError
from onp_core.spelling import as_flag

BAD_INPUT, STOPPED_AT_LIMIT, INTERRUPTED = 2, 3, 130


def main(argv: Sequence[str] | None = None) -> int:
    try:
        arguments = build_parser().parse_args(argv)

        with Terminal() as terminal:
            is_whole = COMMANDS[arguments.command](arguments, terminal)
    except InputError as error:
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
