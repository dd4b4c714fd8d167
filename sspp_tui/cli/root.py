"""The top of the command line: it finds the subcommand, and imports no other."""

import inspect
import os
import re
import signal
from collections.abc import Callable, Collection, Sequence
from contextlib import nullcontext
from importlib import import_module
from typing import Annotated, Any

import typer

import sspp
from sspp.model import InputError
from sspp_tui.cli import help_page, output, signals
from sspp_tui.cli.options import GROUPS

COMMANDS = {
    "Look": ("open", "show", "list"),
    "Plan": ("check", "plan", "space", "trace", "convert"),
    "Measure": ("generate", "study", "bench"),
}
_PANELS = {name: panel for panel, names in COMMANDS.items() for name in names}
_OWN_FLAGS = ("-h", "--help", "--version", "--install-completion", "--show-completion")
_UNIT = re.compile(r"_(nmi|s|deg|fpm|pct)$")
Command = Callable[..., int]


def run(arguments: Sequence[str]) -> int:
    """Whatever the user or the machine got wrong ends in one message and an exit status."""
    output.prepare()
    try:
        status = _dispatch(list(arguments))
        output.flush()
    except typer.TyperException as error:
        return output.usage_error(error)
    except InputError as error:
        return output.error(str(error))
    except (KeyboardInterrupt, typer.Abort):
        return signals.INTERRUPTED
    except output.ReaderGoneError:
        return output.CLOSED_PIPE
    except MemoryError:
        return output.error("out of memory; try a larger --cell or a smaller --max-nodes")
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        return output.error(f"{place}{error.strerror or error}")
    return status


def _dispatch(words: list[str]) -> int:
    wanted = words[0] if words else None
    if not output.is_completing() and (wanted is None or (wanted.startswith("-") and wanted not in _OWN_FLAGS)):
        words.insert(0, wanted := "open")
    if wanted and wanted not in _PANELS and os.path.isfile(wanted):  # noqa: PTH113 (pathlib raises on a long name)
        raise InputError(f"{wanted} is a file, not a command; try `sspp open {wanted}` or `sspp plan {wanted}`")
    with signals.unwinding(signal.SIGINT) if wanted == "open" else nullcontext():  # the app restores the terminal
        return int(application(wanted)(words, prog_name="sspp", standalone_mode=False) or 0)


def application(wanted: str | None = None) -> typer.Typer:
    """The command line with the `wanted` subcommand alone if there is one of that name, else with all."""
    app = typer.Typer(
        cls=help_page.Group,
        add_completion=wanted not in _PANELS,
        context_settings={"help_option_names": ["-h", "--help"]},
        pretty_exceptions_enable=False,
    )
    app.callback()(_root)
    for name in [wanted] if wanted in _PANELS else _PANELS:
        try:
            command = import_module(f"sspp_tui.cli.{name}").run
        except ModuleNotFoundError:  # TODO(cli): drop once every subcommand has landed
            if name == wanted:
                raise
            continue
        app.command(name, cls=help_page.Command, rich_help_panel=_PANELS[name])(_with_groups(command))
    return app


def _print_version(asked: bool) -> None:
    if asked:
        output.line(f"sspp {sspp.__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", help="Print the version.", callback=_print_version, is_eager=True)
    ] = False,
) -> None:
    """Conflict-free reroutes for en-route air traffic, by Solution Space Path Planning.

    With no command, open the app on the example delta-rush.

    Exit status: 0 all clear; 1 a failure, conflict or no-fly entry remains; 2 bad input or usage.
    """


def _with_groups(function: Command) -> Command:
    """Replace each parameter whose type is in GROUPS by that group's flags, which typer cannot do itself."""
    parameters: list[inspect.Parameter] = []
    for parameter in inspect.signature(function).parameters.values():
        parameters += _flags_of(parameter)

    def command(**values: Any) -> int:
        return _call(function, values)  # type: ignore[no-any-return]

    command.__doc__ = function.__doc__
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return command


def _group_of(parameter: inspect.Parameter) -> Callable[..., Any] | None:
    return GROUPS.get(parameter.annotation) if isinstance(parameter.annotation, type) else None


def _flags_of(parameter: inspect.Parameter) -> list[inspect.Parameter]:
    group = _group_of(parameter)
    if group is None:
        return [parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)]
    return [flag for member in inspect.signature(group).parameters.values() for flag in _flags_of(member)]


def _call(function: Callable[..., Any], values: dict[str, Any]) -> Any:
    arguments = {}
    for name, parameter in inspect.signature(function).parameters.items():
        group = _group_of(parameter)
        try:
            arguments[name] = _call(group, values) if group else values[name]
        except InputError as error:
            raise InputError(_by_flag(str(error), values)) from None
    return function(**arguments)


def _by_flag(message: str, fields: Collection[str]) -> str:
    """`--max-turn must be` for `max_turn_deg must be`: a flag is its field's name, less the unit."""
    field, _, rest = message.partition(" ")
    return f"--{_UNIT.sub('', field).replace('_', '-')} {rest}" if field in fields else message
