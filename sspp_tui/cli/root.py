"""The top of the command line: it finds the subcommand, and imports no other."""

import inspect
import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Annotated, Any

import typer

import sspp
from sspp_tui.cli import output
from sspp_tui.cli.options import GROUPS

COMMANDS = {
    "Look": ("open", "show", "list"),
    "Plan": ("check", "plan", "space", "trace", "convert"),
    "Measure": ("generate", "study", "bench"),
}
_OWN_FLAGS = ("-h", "--help", "--version", "--install-completion", "--show-completion")
Command = Callable[..., int]


def dispatch(arguments: Sequence[str] | None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    wanted = words[0] if words else None
    if not output.is_completing() and (wanted is None or (wanted.startswith("-") and wanted not in _OWN_FLAGS)):
        words.insert(0, wanted := "open")
    return int(application(wanted)(words, prog_name="sspp", standalone_mode=False) or 0)


def application(wanted: str | None = None) -> typer.Typer:
    """The command line with the `wanted` subcommand alone if there is one of that name, else with all."""
    panels = {name: panel for panel, names in COMMANDS.items() for name in names}
    app = typer.Typer(
        add_completion=wanted not in panels,
        context_settings={"help_option_names": ["-h", "--help"]},
        pretty_exceptions_enable=False,
    )
    app.callback()(_root)
    for name in [wanted] if wanted in panels else panels:
        try:
            run = import_module(f"sspp_tui.cli.{name}").run
        except ModuleNotFoundError:  # TODO(cli): drop once every subcommand has landed
            if name == wanted:
                raise
            continue
        app.command(name, rich_help_panel=panels[name])(_with_groups(run))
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


def _with_groups(run: Command) -> Command:
    """Replace each parameter whose type is in GROUPS by that group's flags, which typer cannot do itself."""
    parameters: list[inspect.Parameter] = []
    for parameter in inspect.signature(run).parameters.values():
        parameters += _flags_of(parameter)

    def command(**values: Any) -> int:
        return _call(run, values)  # type: ignore[no-any-return]

    command.__doc__ = run.__doc__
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
        arguments[name] = _call(group, values) if group else values[name]
    return function(**arguments)
