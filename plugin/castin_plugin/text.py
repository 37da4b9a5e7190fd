"""Text files as editors and spreadsheets save them. Client and server both read the project file."""

import codecs
import os
import re
from difflib import SequenceMatcher

_STRAY = re.compile("[\udc80-\udcff]")
_ENDS = ("\n", "\r\n", "\r")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(data: bytes) -> str:
    """With line feeds for line ends. What is neither UTF-8 nor UTF-16 is read as Windows-1252."""
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError:
        text = _with_code_page(data.removeprefix(codecs.BOM_UTF8))
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def needs_code_page(data: bytes) -> bool:
    """Whether `decode` has to assume Windows-1252, as a file does not name its code page."""
    try:
        data.decode(_encoding(data))
    except UnicodeDecodeError:
        return True
    return False


def _encoding(data: bytes) -> str:
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and data.count(0) > len(data) / 4:
        return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    return encoding


def _with_code_page(data: bytes) -> str:
    """A stray byte in a file that is otherwise UTF-8 does not spoil its other letters."""
    text = data.decode("utf-8", errors="surrogateescape")
    undecoded = len(_STRAY.findall(text))
    if sum(not letter.isascii() for letter in text) < 2 * undecoded:
        return data.decode("cp1252", errors="replace")
    return _STRAY.sub(lambda found: bytes([ord(found[0]) - 0xDC00]).decode("cp1252", errors="replace"), text)


def encode_like(text: str, original: bytes) -> bytes:
    """A changed `decode(original)` in the original's encoding. Lines that have not changed keep their bytes.

    A letter that the encoding lacks is written as TOML's escape for it.
    """
    mark, encoding = _as_written(original)
    stray = "surrogateescape" if encoding in ("utf-8", "cp1252") else "replace"
    written = original.removeprefix(mark).decode(encoding, stray)
    pieces = re.split(r"(\r\n|\r|\n)", written.rstrip("\x1a"))
    usual_end = max(_ENDS, key=pieces[1::2].count) if len(pieces) > 1 else os.linesep
    new = [(_escaped(line, encoding), usual_end) for line in text.split("\n")]
    old = [*zip(pieces[::2], [*pieces[1::2], usual_end], strict=True)]
    for first, second, count in SequenceMatcher(
        None, decode(original).split("\n"), text.split("\n")
    ).get_matching_blocks():
        new[second : second + count] = old[first : first + count]
    whole = "".join(line + end for line, end in new[:-1]) + new[-1][0]
    return mark + whole.encode(encoding, stray)


def _as_written(data: bytes) -> tuple[bytes, str]:
    """Its byte-order mark, and the encoding of what follows."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return mark, f"{encoding}-{'le' if mark[0] == 0xFF else 'be'}"
    mark = codecs.BOM_UTF8 * data.startswith(codecs.BOM_UTF8)
    if needs_code_page(data):
        body = data.removeprefix(mark)
        return mark, "cp1252" if _with_code_page(body) == body.decode("cp1252", "replace") else "utf-8"
    return mark, _encoding(data).removesuffix("-sig")


def _escaped(line: str, encoding: str) -> str:
    if line.isascii():
        return line
    return "".join(c if c.encode(encoding, "ignore") else f"\\U{ord(c):08X}" for c in line)
