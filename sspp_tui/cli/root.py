"""The top of the command line: it finds the subcommand, and imports no other."""

import os
import signal
from collections.abc import Sequence
from contextlib import nullcontext
from difflib import get_close_matches
from importlib import import_module

import click

import sspp
from sspp.model import InputError
from sspp_tui.cli import help_page, output, signals
from sspp_tui.cli.declaring import command_of

COMMANDS = {
    "Look": ("open", "show", "list"),
    "Plan": ("check", "plan", "options", "space", "trace", "convert"),
    "Measure": ("generate", "study", "bench", "bluesky"),
    "Set up": ("compile",),
}
NAMES = [name for names in COMMANDS.values() for name in names]
OWN_FLAGS = ("-h", "--help", "--version", "--completion")
_COMPLETING = "_SSPP_COMPLETE"


def run(arguments: Sequence[str]) -> int:
    """Whatever the user or the machine got wrong ends in one message and an exit status."""
    output.prepare()
    try:
        status = _dispatch(list(arguments))
        output.flush()
    except click.exceptions.Exit as ending:
        return ending.exit_code
    except click.UsageError as error:
        return output.error(f"{error.format_message()} See `{error.ctx.command_path if error.ctx else 'sspp'} --help`.")
    except InputError as error:
        return output.error(str(error))
    except KeyboardInterrupt:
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
    if instruction := os.environ.get(_COMPLETING):
        from click.shell_completion import shell_complete

        return shell_complete(application, {}, "sspp", _COMPLETING, instruction)
    words = _spelt_out(words)
    with (
        signals.unwinding(signal.SIGINT) if words[0] == "open" else nullcontext(),  # the app restores the terminal
        application.make_context("sspp", words) as context,
    ):
        return int(application.invoke(context))


def _spelt_out(words: list[str]) -> list[str]:
    """`help plan` is `plan --help`. With no command, or a scenario in its place, the command is `open`."""
    first = words[0] if words else "-"
    if first == "help":
        return [*(word for word in words[1:2] if word != "help"), "--help"]
    if first in NAMES or first.partition("=")[0] in OWN_FLAGS:
        return words
    return ["open", *words] if first.startswith("-") or _is_scenario(first) else words


def _is_scenario(word: str) -> bool:
    """Or is meant for one. Any other word is taken for a command that is misspelt."""
    from sspp.formats import bundled

    if any(mark in word for mark in "./\\") or os.path.exists(word):  # noqa: PTH110 (pathlib raises on a long name)
        return True
    nearest = get_close_matches(word.lower(), [*NAMES, *bundled.examples(), *bundled.sectors()], n=1)
    return bool(nearest) and nearest[0] not in NAMES


class _Root(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return NAMES

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in NAMES:
            return command_of(cmd_name, import_module(f"sspp_tui.cli.{cmd_name}").run)
        if ctx.resilient_parsing:
            return None
        raise click.NoSuchCommand(cmd_name, possibilities=NAMES, ctx=ctx)

    def format_help(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections = {heading: [(name, _summary(name)) for name in names] for heading, names in COMMANDS.items()}
        sections["Options"] = [(help_page.spelt(one), getattr(one, "help", "")) for one in self.get_params(ctx)]
        help_page.show(ctx, "sspp [COMMAND | SCENARIO]", sections)


def _summary(name: str) -> str:
    return str(import_module(f"sspp_tui.cli.{name}").run.__doc__).partition("\n")[0]


def _print_version(context: click.Context, _: click.Parameter, asked: bool) -> None:
    if asked and not context.resilient_parsing:
        output.line(f"sspp {sspp.__version__}")
        context.exit()


def _print_completion(context: click.Context, _: click.Parameter, shell: str | None) -> None:
    if shell and not context.resilient_parsing:
        from click.shell_completion import shell_complete

        context.exit(shell_complete(application, {}, "sspp", _COMPLETING, f"{shell}_source"))


application = _Root(
    "sspp",
    help="""Conflict-free reroutes for en-route air traffic, by Solution Space Path Planning.

    With no command, open the app: on the SCENARIO, or on the example delta-rush. `sspp help COMMAND` says more.

    Exit status: 0 all clear; 1 a failure, conflict or no-fly entry remains; 2 bad input or usage.""",
    params=[
        click.Option(["--version"], is_flag=True, callback=_print_version, help="Print the version."),
        click.Option(
            ["--completion"],
            type=click.Choice(["bash", "zsh", "fish"]),
            metavar="SHELL",
            callback=_print_completion,
            help="Print the completion script for bash, zsh or fish.",
        ),
    ],
    context_settings={"help_option_names": ["-h", "--help"]},
)
