"""A typed command, taken word by word, so that an error can point at its word."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple, TypeVar

from sspp.model import InputError

Value = TypeVar("Value")
_WORD = re.compile(r'"([^"]*)"?|\S+')


class Word(NamedTuple):
    text: str
    start: int
    end: int


class CommandError(InputError):
    def __init__(self, message: str, word: Word) -> None:
        super().__init__(message)
        self.word = word


def split(line: str) -> list[Word]:
    """Double quotes hold words together."""
    return [Word(match[0] if match[1] is None else match[1], *match.span()) for match in _WORD.finditer(line)]


def quoted(words: str) -> str:
    return f'"{words}"' if " " in words else words


@contextmanager
def blaming(word: Word) -> Iterator[None]:
    try:
        yield
    except CommandError:
        raise
    except InputError as error:
        raise CommandError(str(error), word) from None


class Words:
    def __init__(self, line: str) -> None:
        self.line, self.left = line, split(line)
        self.last = Word("", 0, 0)

    def take(self, what: str, parse: Callable[[str], Value]) -> Value:
        if not self.left:
            end = len(self.line.rstrip()) + 1
            raise CommandError(f"{what} is missing", Word("", end, end + 1))
        self.last = self.left.pop(0)
        with blaming(self.last):
            return parse(self.last.text)

    def maybe(self, parse: Callable[[str], Value]) -> Value | None:
        return self.take("", parse) if self.left else None

    def rest(self, what: str) -> str:
        """All that is left as one word: a file's name may hold spaces."""
        if len(self.left) > 1:
            start, end = self.left[0].start, self.left[-1].end
            self.left = [Word(self.line[start:end], start, end)]
        return self.take(what, str)

    def finish(self) -> None:
        if self.left:
            raise CommandError(f"{self.left[0].text!r} is one word too many", self.left[0])
