"""A function's signature as a click command, so that a flag's name, type and default are written once.

A parameter is `Annotated[type, option(...)]` or `Annotated[type, argument(...)]`. One whose type is in GROUPS stands
for all the flags of the function that makes that type.
"""

import inspect
import re
from collections.abc import Callable, Collection, Iterable, Iterator
from pathlib import Path
from typing import Any, Literal, NamedTuple, get_args, get_origin

import click

from sspp.model import InputError
from sspp_tui.cli import help_page

GROUPS: dict[type, Callable[..., Any]] = {}
_UNIT = re.compile(r"_(nmi|s|deg|fpm|pct|ft)$")


class Declared(NamedTuple):
    flags: tuple[str, ...]
    """None for an argument."""
    metavar: str | None
    help: str
    panel: str
    complete: Callable[[str], Iterable[str]] | None


def option(*flags: str, help: str, metavar: str | None = None, panel: str = "Options") -> Declared:
    return Declared(flags, metavar, help, panel, None)


def argument(metavar: str, *, help: str, complete: Callable[[str], Iterable[str]] | None = None) -> Declared:
    """`complete` gives the words that a shell may offer for what has been typed."""
    return Declared((), metavar, help, "Arguments", complete)


def command_of(name: str, run: Callable[..., int]) -> click.Command:
    parameters = list(_parameters(run))
    command = help_page.Command(
        name, params=[made for made, _ in parameters], callback=lambda **values: _call(run, values), help=run.__doc__
    )
    command.notes = {made.name: (declared.panel, declared.help) for made, declared in parameters}
    return command


def _group_of(parameter: inspect.Parameter) -> Callable[..., Any] | None:
    return GROUPS.get(parameter.annotation) if isinstance(parameter.annotation, type) else None


def _parameters(function: Callable[..., Any]) -> Iterator[tuple[click.Parameter, Declared]]:
    for parameter in inspect.signature(function).parameters.values():
        if group := _group_of(parameter):
            yield from _parameters(group)
        else:
            kind, declared = get_args(parameter.annotation)
            yield _made(parameter, kind, declared), declared


def _made(parameter: inspect.Parameter, kind: Any, declared: Declared) -> click.Parameter:
    if type(None) in get_args(kind):
        kind = get_args(kind)[0]
    if is_list := get_origin(kind) is list:
        (kind,) = get_args(kind)
    details: dict[str, Any] = {"metavar": declared.metavar, "type": kind}
    if get_origin(kind) is Literal:
        details["type"] = click.Choice(get_args(kind))
    elif kind is Path:
        details["type"] = click.Path(readable=False, path_type=Path)
    details["required"] = parameter.default is parameter.empty
    if not details["required"] and not is_list:
        details["default"] = parameter.default
    if complete := declared.complete:
        details["shell_complete"] = lambda _context, _parameter, typed: [
            word for word in complete(typed) if word.startswith(typed)
        ]
    if not declared.flags:
        return click.Argument([parameter.name], nargs=-1 if is_list else 1, **details)
    return click.Option([*declared.flags, parameter.name], is_flag=kind is bool or None, multiple=is_list, **details)


def _call(function: Callable[..., Any], values: dict[str, Any]) -> Any:
    arguments = {}
    for name, parameter in inspect.signature(function).parameters.items():
        if group := _group_of(parameter):
            try:
                arguments[name] = _call(group, values)
            except InputError as error:
                raise InputError(_by_flag(str(error), values)) from None
        else:
            arguments[name] = list(values[name]) if isinstance(values[name], tuple) else values[name]
    return function(**arguments)


def _by_flag(message: str, fields: Collection[str]) -> str:
    """`--max-turn must be` for `max_turn_deg must be`: a flag is its field's name, less the unit."""
    field, _, rest = message.partition(" ")
    return f"--{_UNIT.sub('', field).replace('_', '-')} {rest}" if field in fields else message
