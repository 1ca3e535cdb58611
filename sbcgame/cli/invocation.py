"""Run one command through typer."""

from itertools import pairwise

import typer

from sbcgame.errors import InputError
from sbcgame.games.models import unknown_parameter
from sbcgame.parts import Command
from sbcgame.registry import current_registry


def _model_named(words: list[str]) -> str | None:
    """The last `--model`. It is needed before typer can parse, as it decides the other options."""
    named = [later for word, later in pairwise(words) if word == "--model"]
    named += [word.removeprefix("--model=") for word in words if word.startswith("--model=")]
    return named[-1] if named else None


def run(command: Command, words: list[str]) -> int:
    """Parse the `words` after the command's name, run it, and return its exit status."""
    function = command()
    if hasattr(function, "for_model"):  # its options depend on the model
        function = function.for_model(_model_named(words))
    settings = {"help_option_names": ["--help", "-h"]}
    app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
    app.command(command.name, help=function.__doc__ or command.help, context_settings=settings)(function)
    runner = typer.main.get_command(app)
    try:
        with runner.make_context(f"sbcgame {command.name}", list(words)) as context:
            status = runner.invoke(context)
    except typer.Exit as stop:
        return stop.exit_code
    except typer.Abort:
        raise KeyboardInterrupt from None
    except typer.TyperException as error:
        raise _explained(error, words) from None
    return status if type(status) is int else 0


def _explained(error: typer.TyperException, words: list[str]) -> InputError:
    """An unknown option may be a global one, or the parameter of another model."""
    option = getattr(error, "option_name", "") if hasattr(error, "possibilities") else ""
    if option in ("--plugin", "--explain", "--debug"):
        return InputError(f"put {option} before the command")
    if option:
        name = option.lstrip("-").replace("-", "_")
        registry = current_registry()
        model = registry.model(_model_named(words))
        owners = [other for other in registry.all("model") if any(f.name == name for f in other.declared())]
        if name in model.refusals or (owners and model not in owners):
            return InputError(f"{unknown_parameter(model, name)} (see --model)")
    return InputError(" ".join(error.format_message().split()))
