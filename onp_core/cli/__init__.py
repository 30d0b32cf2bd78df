"""The `onp` command."""

import gc
import sys
from argparse import Namespace
from collections.abc import Sequence
from importlib import import_module

from onp_core.base.errors import CancelledError, InputError
from onp_core.cli.parser import build_parser, remark_on_quotes
from onp_core.cli.streams import tell, use_utf8

RULE_BROKEN, BAD_INPUT, STOPPED_AT_LIMIT, INTERRUPTED = 1, 2, 3, 130
_OWN_MODULES = {"mine": "mining", "learn": "checking", "check": "checking"}


def _run(arguments: Namespace) -> int:
    """Imports only what this command needs."""
    name = arguments.command
    if name in _OWN_MODULES:
        command = getattr(import_module(f"onp_core.cli.{_OWN_MODULES[name]}"), name)
    else:
        command = import_module("onp_core.cli.commands").COMMANDS[name]
    with import_module("onp_core.cli.terminal").Terminal() as terminal:
        if command(arguments, terminal):
            return 0
    return RULE_BROKEN if name == "check" else STOPPED_AT_LIMIT


def main(argv: Sequence[str] | None = None) -> int:
    if argv is not None:
        return _status_of(argv)
    # The process is ours. What importing and compiling make lasts, so searching it for garbage
    # is wasted, on the way and at the exit.
    gc.set_threshold(200_000)
    use_utf8()
    status = _status_of(sys.argv[1:])
    gc.freeze()
    return status


def _status_of(words: Sequence[str]) -> int:
    try:
        return _run(build_parser(words).parse_args(words))
    except InputError as error:
        as_flag = import_module("onp_core.cli.spelling").as_flag
        tell(f"onp: {error.spelled(as_flag, between=' ')}{remark_on_quotes(words)}")
        return BAD_INPUT
    except MemoryError:
        tell("onp: The computer ran out of memory. Use a part of the data.")
        return BAD_INPUT
    except (KeyboardInterrupt, CancelledError):
        tell("onp: Interrupted.")
        return INTERRUPTED
    except BrokenPipeError:
        return 0
    except SystemExit:
        raise
    except BaseException:  # a library's panic is no Exception
        # Python's own status for a crash is 1, which would say that a rule is broken.
        tell(import_module("traceback").format_exc().rstrip())
        tell("onp: This is a fault of ONP Studio. Please report it.")
        return BAD_INPUT
