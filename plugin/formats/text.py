"""The one reader of text files, in the encodings and with the line ends that people save them in."""

import codecs
import re
from pathlib import Path

from wetmodes.meshing.errors import InputError
from wetmodes.meshing.sources import note

SIZE_LIMIT = 10**9  # bytes
NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[ed][+-]?[0-9]+)?", re.IGNORECASE)

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE = 4096  # bytes that are enough to tell UTF-16
_LINE_ENDS = ("\r\r\n", "\r\n", "\r", "\x85", "\u2028", "\u2029")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")


def read_text(path: Path, limit: int = SIZE_LIMIT) -> str:
    """The text of a file of at most `limit` bytes, with every line end as a line feed."""
    text = _decoded(_contents(path, limit))
    if text is None or _CONTROL.search(text):
        raise InputError(f"{path} is binary, or text in an encoding that is not known. Save it as plain text in UTF-8")
    for end in _LINE_ENDS:
        text = text.replace(end, "\n")
    # Files joined end to end keep their byte-order marks, and DOS ends a file with Ctrl-Z.
    return text.replace("\ufeff", "").rstrip("\x1a")


def plain_number(text: str) -> float | None:
    """None unless the text is a number and nothing else. Its exponent may follow Fortran's D."""
    return float(text.lower().replace("d", "e")) if NUMBER.fullmatch(text) else None


def _contents(path: Path, limit: int) -> bytes:
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name a file in it")
        if (size := path.stat().st_size) > limit:
            raise InputError(f"{path} has {size:,} bytes, over the limit of {limit:,}. Give a smaller file")
        if not path.is_file():
            raise InputError(f"{path} is a device or a pipe. Save its text in a file")
        return note(path.read_bytes())
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the name and the folder") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from None


def _decoded(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return _attempt(data, encoding)
    sample = data[:_SAMPLE]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if abs(even - odd) > len(sample) / 10:  # in UTF-16, one byte of each ASCII character is zero
        return _attempt(data, "utf-16-be" if even > odd else "utf-16-le")
    if (text := _attempt(data, "utf-8")) is not None:
        return text
    japanese, western = _attempt(data, "cp932"), _attempt(data, "cp1252")
    return japanese if japanese and (western is None or _is_japanese(japanese)) else western


def _attempt(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None


def _is_japanese(text: str) -> bool:
    """Western text read as Shift-JIS gives only stray half-width kana, rare kanji, and lone kanji inside words."""
    if re.search("[\u3041-\u30ff]|[\uff66-\uff9f]{3}", text):
        return True
    for run in re.finditer("[\u4e00-\u9fff]+", text):
        everyday = sum(kanji.encode("cp932") < b"\x98\x73" for kanji in run[0])  # level 1 of JIS X 0208
        neighbours = text[run.start() - 1 : run.start()] + text[run.end() : run.end() + 1]
        if everyday >= (2 if re.search("[A-Za-z0-9]", neighbours) else 1):
            return True
    return False
