"""The README and the manual stay true: each page is followed from the top, in an empty folder.

- In a `console` block, a line that starts with `$ ` is run. The lines below it must appear in its output, in order.
  Spaces are collapsed, and `...` stands for anything.
- A `python` block is run, and a `pycon` block is a doctest. They share their names within a page.
- A block below `<!-- file: NAME -->` is written to that file.
- A `sh` block is not run, but each `sspp` command in it must parse.
"""

import doctest
import os
import re
import shlex
import subprocess
import sys
from itertools import takewhile
from pathlib import Path

import pytest

from sspp_tui.cli.root import NAMES, OWN_FLAGS, application
from tests.conftest import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^(?:<!-- file: (\S+) -->\n+)?```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
SHELL_WORDS = re.compile(r"[|&;<>*]|\$\(")
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page):
    return BLOCK.findall(page.read_text(encoding="utf-8"))


def first_missing(shown, printed):
    """The first line shown that the output lacks, or has only earlier."""
    lines = (" ".join(line.split()) for line in printed.splitlines())
    for line in shown.splitlines():
        pattern = ".*".join(re.escape(part.strip()) for part in " ".join(line.split()).split("..."))
        if pattern.strip(".*") and not any(re.fullmatch(pattern, candidate) for candidate in lines):
            return line
    return None


def run_command(command, cli):
    words = shlex.split(command, comments=True)
    if words[0] == "sspp" and not SHELL_WORDS.search(command):  # a process of its own would take a second
        status, out, err = cli(*words[1:])
        return status, err + out
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-c", command], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, env=os.environ | {"PATH": path}
    )
    return done.returncode, done.stdout.decode()


def run_console(body, cli):
    for example in re.split(r"^\$ ", body.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
        command, _, shown = example.partition("\n")
        status, printed = run_command(command, cli)
        assert status in ((2,) if "error:" in shown else (0, 1)), f"{command}\n{printed}"
        assert "Traceback" not in printed, f"{command}\n{printed}"
        assert first_missing(shown, printed) is None, f"{command}\n{printed}"


def run_doctest(body, names, page):
    test = doctest.DocTestParser().get_doctest(body, names, page.name, str(page), 0)
    report = []
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    assert not runner.run(test, out=report.append, clear_globs=False).failed, "".join(report)
    names.update(test.globs)


@each_page
def test_the_examples_do_what_they_show(page, cli, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for file, language, body in blocks(page):
        if file:
            Path(file).write_text(body, encoding="utf-8")
        elif language == "console":
            capsys.readouterr()
            run_console(body, cli)
        elif language == "python":
            exec(compile(body, page.name, "exec"), names)
        elif language == "pycon":
            run_doctest(body, names, page)


@each_page
def test_the_commands_that_are_not_run_parse(page):
    scripts = "\n".join(body for _, language, body in blocks(page) if language in ("sh", "bash"))
    for line in re.findall(r"(?:^|&& |\| |bin/)sspp( .*|$)", scripts.replace("\\\n", ""), re.MULTILINE):
        words = list(takewhile(lambda word: word not in ("|", "&&", ">", "2>"), shlex.split(line, comments=True)))
        name = words.pop(0) if words and not words[0].startswith("-") else "open"
        assert name in NAMES, line
        if not set(OWN_FLAGS) & set(words):
            application.get_command(None, name).make_context("sspp", words)


@each_page
def test_links_and_images_exist(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    for target, anchor in re.findall(r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)\)", prose):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_manual_names_every_command_and_flag():
    manual = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)
    parameters = [one for name in NAMES for one in application.get_command(None, name).params]
    flags = {max(one.opts, key=len) for one in parameters if one.opts[0].startswith("-")}
    words = [*(f"sspp {name}" for name in NAMES), *sorted(flags), *OWN_FLAGS]
    assert [word for word in words if not re.search(rf"{word}(?![\w-])", manual)] == []


@pytest.mark.parametrize(
    ("shown", "missing"),
    [("a  1\nc 3", None), ("a ...\n...\n... 3", None), ("c 3\na 1", "a 1"), ("b 22", "b 22"), ("b", "b")],
)
def test_shown_output_is_matched_in_order(shown, missing):
    assert first_missing(shown, "a 1\n  b   2\nc 3\n") == missing
