"""What `--help` prints: flags under headings, where click would give one long list."""

import inspect
import shutil
import textwrap
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import click

from sspp_tui.cli import output

_NARROWEST, _WIDEST = 60, 110
_GLUE = "\N{NO-BREAK SPACE}"
Sections = Mapping[str, Sequence[tuple[str, str]]]
"""Under each heading, names and what they do."""


class Command(click.Command):
    notes: dict[str | None, tuple[str, str]]
    """Each parameter's heading and help, by its name."""

    def format_help(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        usage = [ctx.command_path]
        sections: dict[str, list[tuple[str, str]]] = defaultdict(list, Arguments=[], Options=[])
        for parameter in self.get_params(ctx):
            heading, words = self.notes.get(parameter.name, ("Options", "Show this page."))
            if isinstance(parameter, click.Argument):
                usage.append(spelt(parameter) if parameter.required else f"[{spelt(parameter)}]")
            sections[heading].append((spelt(parameter), words + _default_of(parameter)))
        show(ctx, " ".join(usage), sections)


def show(context: click.Context, usage: str, sections: Sections) -> None:
    """Print the page, and end the command. Click would take a closed pipe for status 1, which means a conflict."""
    width = min(max(shutil.get_terminal_size().columns, _NARROWEST), _WIDEST) - 1
    lines = [f"Usage: {usage} [OPTIONS]"]
    for paragraph in inspect.cleandoc(context.command.help or "").split("\n\n"):
        lines += ["", textwrap.fill(paragraph, width)]
    output.line("\n".join([*lines, *_listed(sections, width)]).replace(_GLUE, " "))
    context.exit()


def spelt(parameter: click.Parameter) -> str:
    """`-o, --output FILE`, or `SCENARIO...`."""
    if not isinstance(parameter, click.Option):
        return f"{parameter.metavar}{'...' * (parameter.nargs < 0)}"
    names = ", ".join([*sorted(parameter.opts, key=lambda name: name.startswith("--")), *parameter.secondary_opts])
    return names if parameter.is_flag else f"{names} {parameter.metavar}"


def _default_of(parameter: click.Parameter) -> str:
    default = parameter.default
    if isinstance(default, bool) or not isinstance(default, str | int | float):
        return ""
    return f" [default:{_GLUE}{f'{default:g}' if isinstance(default, float) else default}]"


def _listed(sections: Sections, width: int) -> Iterator[str]:
    margin = 4 + max(len(name) for rows in sections.values() for name, _ in rows)
    wrapper = textwrap.TextWrapper(width, subsequent_indent=" " * margin, break_on_hyphens=False)
    for heading, rows in sections.items():
        if rows:
            yield from ("", f"{heading}:")
        for name, words in rows:
            wrapper.initial_indent = f"  {name}".ljust(margin)
            yield wrapper.fill(words)
