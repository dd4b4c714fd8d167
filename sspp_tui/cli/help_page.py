"""What `--help` prints: plain text under headings. Typer's own gives switches a type, and is slow to import."""

import inspect
import shutil
import textwrap
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup

from sspp_tui.cli import output

_WIDEST = 110
_GLUE = "\N{NO-BREAK SPACE}"


class Command(TyperCommand):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        _show(self, ctx)


class Group(TyperGroup):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        _show(self, ctx)


def _show(command: Command | Group, context: typer.Context) -> None:
    width = min(max(shutil.get_terminal_size().columns, 60), _WIDEST) - 1
    output.line("\n".join(_lines(command, context, width)).replace(_GLUE, " "))
    raise typer.Exit


def _lines(command: Command | Group, context: typer.Context, width: int) -> Iterator[str]:
    sections: dict[str, list[tuple[str, str]]] = defaultdict(list)
    usage = [context.command_path]
    if isinstance(command, Group):
        usage.append("[COMMAND]")
        for name, member in command.commands.items():
            sections[getattr(member, "rich_help_panel", "")].append((name, (member.help or "").partition("\n\n")[0]))
    parameter: Any
    for parameter in command.get_params(context):
        if parameter.param_type_name == "argument":
            name = (parameter.metavar or parameter.name.upper()) + "..." * (parameter.nargs < 0)
            usage.append(name if parameter.required else f"[{name}]")
            sections["Arguments"].append((name, _described(parameter)))
        elif not parameter.hidden:
            sections[parameter.rich_help_panel or "Options"].append((_spelt(parameter), _described(parameter)))
    if not isinstance(command, Group):  # a command's own flags before the shared ones
        sections = {key: sections[key] for key in ("Arguments", "Options") if key in sections} | sections
    yield f"Usage: {' '.join(usage)} [OPTIONS]"
    for paragraph in inspect.cleandoc(command.help or "").split("\n\n"):
        yield from ("", textwrap.fill(paragraph, width))
    margin = 4 + max(len(name) for rows in sections.values() for name, _ in rows)
    for heading, rows in sections.items():
        yield from ("", f"{heading}:")
        for name, words in rows:
            first = f"  {name}".ljust(margin)
            yield (
                textwrap.fill(
                    words, width, initial_indent=first, subsequent_indent=" " * margin, break_on_hyphens=False
                )
                or first
            )


def _spelt(option: Any) -> str:
    """`-o, --output FILE`."""
    names = ", ".join([*sorted(option.opts, key=len), *option.secondary_opts])
    return names if option.is_flag else f"{names} {option.metavar or option.name.upper()}"


def _described(parameter: Any) -> str:
    words, default = parameter.help or "", parameter.default
    if default is None or isinstance(default, bool):
        return words
    return f"{words} [default:{_GLUE}{f'{default:g}' if isinstance(default, float) else default}]"
