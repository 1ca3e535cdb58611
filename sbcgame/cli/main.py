"""The entry point: global options, the choice of command, and errors as one line each.

argparse reads the global options because `--help` must be quick; typer is imported to run a command.
"""

import argparse
import os
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

from sbcgame.errors import NoEquilibrium, OutOfTime, SbcGameError
from sbcgame.extension.plugin import failure
from sbcgame.registry import current_registry
from sbcgame.text import printable

# The exit statuses. The last two are a shell's for the signals: 128 and the signal's number.
NEGATIVE = 1
BAD_INPUT = 2
OUT_OF_TIME = 3
INTERRUPTED = 130
BROKEN_PIPE = 141

_EPILOG = """
Run `sbcgame COMMAND --help` for a command's options.
Exit status: 0 an answer, 1 a negative one, 2 bad input, 3 out of time with none."""


def exit_status(is_found: bool, stopped: str | None) -> int:
    """That of a search. Finding nothing is a negative answer only if it was not `stopped` early."""
    if is_found:
        return 0
    return OUT_OF_TIME if stopped else NEGATIVE


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise SbcGameError(message)


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="sbcgame",
        usage="sbcgame [--plugin FILE] [--explain] COMMAND ...",
        description="Exact equilibria and prices of anarchy for coalition-formation games.",
        add_help=False,
        allow_abbrev=False,
    )
    parser.add_argument(
        "--plugin", metavar="FILE", action="append", default=[], help="load a one-file plugin"
    )
    parser.add_argument(
        "--explain", action="store_true", help="say what each method achieved, or why it did not apply"
    )
    parser.add_argument("--debug", action="store_true", help="show the traceback of an error")
    parser.add_argument("--version", action="store_true", help="show the version")
    parser.add_argument("-h", "--help", action="store_true", help="show this help")
    parser.add_argument("words", nargs=argparse.REMAINDER, help=argparse.SUPPRESS)
    return parser


def _complain(message: object, label: str = "error") -> None:
    print(printable(f"sbcgame: {label}: {message}"), file=sys.stderr)


def _dispatch(parser: argparse.ArgumentParser, given: argparse.Namespace) -> int:
    """Load the plugins, and run the command or print the help. It returns the exit status."""
    if given.version:
        from importlib.metadata import version

        print(f"sbcgame {version('sbcgame')}")
        return 0
    registry = current_registry()
    for path in given.plugin:
        registry.register(path)
    if given.help or not given.words:
        lines = [printable(f"  {command.name:<12}{command.help}") for command in registry.all("command")]
        print("\n".join([parser.format_help(), "commands:", *lines, _EPILOG]))
        return 0
    from sbcgame.cli.invocation import run

    command = registry.get("command", given.words[0])
    if not given.explain:
        return run(command, given.words[1:])
    from sbcgame.explaining import sending_lines_to

    with sending_lines_to(lambda line: _complain(line, "explain")):
        return run(command, given.words[1:])


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command line, and return its exit status. An error or a warning is printed as one line."""
    parser = _parser()
    debug = False
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # a name must not crash a narrow terminal
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", UserWarning)
            warnings.showwarning = lambda message, *_, **__: _complain(message, "warning")
            given = parser.parse_args(arguments)
            debug = given.debug
            status = _dispatch(parser, given)
            sys.stdout.flush()
            return status
    except KeyboardInterrupt:
        print("sbcgame: interrupted", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        # Python flushes the output once more as it ends, which must not fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE
    except (NoEquilibrium, OutOfTime) as answer:
        print(printable(f"sbcgame: {answer}"), file=sys.stderr)
        return OUT_OF_TIME if isinstance(answer, OutOfTime) else NEGATIVE
    except Exception as error:
        if debug:
            raise
        _complain(_in_one_line(error))
        return BAD_INPUT


def _in_one_line(error: Exception) -> str:
    """The cause, with the error's first note, which names the game that it arose in."""
    if isinstance(error, MemoryError):
        error.__traceback__ = None  # it holds on to the memory
        return "out of memory; ask about a smaller game, or give a shorter --time-limit"
    notes = "".join(f", {note}" for note in getattr(error, "__notes__", [])[:1])
    if isinstance(error, SbcGameError):
        return f"{error}{notes}"
    return f"{failure(error)}{notes}; `sbcgame --debug ...` shows more"
