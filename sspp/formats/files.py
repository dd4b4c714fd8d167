"""From a path to text, whatever the packing, the encoding and the line ends."""

import codecs
import io
import re
import stat
import sys
import zlib
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import BinaryIO

from sspp.formats.limits import MAX_FILE_BYTES, MAX_RECORDING_BYTES, MB, require_size
from sspp.formats.messages import Notes
from sspp.model import InputError

STANDARD_INPUT = Path("stdin")
"""What `-` names. It is known by identity, so a file may have that name."""
_HEAD_BYTES = 4096
_WORKBOOK = re.compile(rb"(?s)PK\x03\x04.{26}(?:\[Content_Types]|_rels/|docProps/|xl/|mimetype|META-INF/)")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_FILES = {
    b"PK\x03\x04": "a zip archive; unpack it",
    b"\xd0\xcf\x11\xe0": "an old or locked workbook; save it as xlsx, ods or CSV",
    b"PAR1": "Parquet, which is read only from an ordinary file that is not gzipped",
    b"%PDF": "a PDF document",
}
_CONTROLS = bytes([*range(7), *range(14, 26), *range(28, 32)])
_REPORTS = re.compile(rb'icao24|"hex"|groundspeed|"states"')
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp850", "mac_roman", "cp932", "gb18030"]


def read_text(
    path: Path, notes: Notes, encoding: str | None = None, *, may_be_pipe: bool = False, may_be_empty: bool = False
) -> str:
    """The file's text, with plain line ends. Only the user may name a pipe: one named by a file could block."""
    try:
        with _opened(path, may_be_pipe) as file:
            data = _unpacked(_read(file, 0 if path is STANDARD_INPUT else path.stat().st_size))
    except OSError as error:
        raise InputError(f"cannot be read: {(error.strerror or str(error)).lower()}") from None
    if _WORKBOOK.match(data):
        from sspp.formats.tables.workbook import workbook_text

        return workbook_text(data, notes)
    text = decoded(data, notes, encoding, path.name).lstrip("\ufeff").removesuffix("\x1a")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if (not text or text.isspace()) and not may_be_empty:
        raise InputError("the file is empty")
    return text


def _opened(path: Path, may_be_pipe: bool) -> AbstractContextManager[BinaryIO]:
    if path is STANDARD_INPUT:
        return nullcontext(sys.stdin.buffer if sys.stdin else io.BytesIO())
    status = path.stat()
    if stat.S_ISDIR(status.st_mode):
        raise InputError("it is a folder, not a file")
    if not (may_be_pipe or stat.S_ISREG(status.st_mode)):
        raise InputError("it is not an ordinary file")
    return path.open("rb")


def _is_gzip(data: bytes) -> bool:
    return data.startswith(b"\x1f\x8b")


def head_of(path: Path) -> bytes:
    """The bytes that tell a binary format. A pipe is not looked into, since it can be read only once."""
    try:
        if path is STANDARD_INPUT or not path.is_file():
            return b""
        with path.open("rb") as file:
            return file.read(4)
    except OSError:
        return b""


def _limit_bytes(head: bytes) -> int:
    return MAX_RECORDING_BYTES if _REPORTS.search(head) else MAX_FILE_BYTES


def _read(file: BinaryIO, size_bytes: int) -> bytes:
    chunks = [file.read(_HEAD_BYTES)]
    require_size(size_bytes, limit_bytes := _limit_bytes(chunks[0]))
    if not (_is_gzip(chunks[0]) or _WORKBOOK.match(chunks[0])):
        _require_text(chunks[0])
    while chunk := file.read(MB):
        require_size(len(chunks) * MB, limit_bytes)
        chunks.append(chunk)
    return b"".join(chunks)


def _unpacked(data: bytes) -> bytes:
    if not _is_gzip(data):
        return data
    import gzip

    try:
        # Measure first, keeping nothing: the size that the file states may be false.
        with gzip.GzipFile(fileobj=(packed := io.BytesIO(data))) as file:
            _require_text(head := file.read(_HEAD_BYTES))
            limit_bytes = _limit_bytes(head)
            while file.read(MB):
                # Once the ratio is clear, a file on course for far too much is refused without going on.
                on_course_bytes = file.tell() * len(data) // packed.tell() if file.tell() > 16 * MB else 0
                require_size(max(file.tell(), on_course_bytes * 2 // 3), limit_bytes, "unpacked, the file")
            size_bytes = file.tell()
            file.seek(0)
            data = file.read(size_bytes)
    except (EOFError, OSError, zlib.error):
        raise InputError("the gzip file is cut off or damaged") from None
    return data


def _marked_encoding(head: bytes) -> str | None:
    """By the byte-order mark, or by the zero in every other byte of UTF-16."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 40:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _require_text(head: bytes) -> None:
    for signature, kind in _OTHER_FILES.items():
        if head.startswith(signature):
            raise InputError(f"it is {kind}")
    if not _marked_encoding(head) and len(head) - len(head.translate(None, _CONTROLS)) > len(head) / 50:
        raise InputError("it is a binary file, not text")


def decoded(data: bytes, notes: Notes, asked: str | None, name: str) -> str:
    marked = _marked_encoding(data[:_HEAD_BYTES])
    for encoding in [marked] if marked else ["utf-8", *([asked] if asked else [])]:
        try:
            return data.decode(encoding)
        except UnicodeError:
            if encoding in (marked, asked):
                raise InputError(f"it is not valid {encoding}: it may be cut off or damaged") from None
    encoding = _code_page(data)
    notes.say(f"{name} is not valid UTF-8, and was read as {encoding}; if names look wrong, give --encoding")
    return data.decode(encoding, errors="replace")


def _code_page(data: bytes) -> str:
    """Western European, unless the file has whole words outside ASCII: a few accents cannot tell pages apart."""
    as_unicode = data[:MB].decode(errors="replace")
    if len(re.findall("[^\\x00-\\x7f\ufffd]", as_unicode)) > as_unicode.count("\ufffd"):
        return "utf-8"  # with a stray byte
    words = re.findall(rb"[\x80-\xff]{3}[^\n,;\t\"]{0,80}", data[:MB])
    if not words:
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(b" ".join(words[:200]), cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
