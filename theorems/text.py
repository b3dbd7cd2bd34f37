"""Reading a text file, however an editor or a spreadsheet saved it."""

import codecs
import re
from pathlib import Path

from theorems.errors import InputError

# UTF-32 comes first, because one of its marks begins with a mark of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    b"%PDF-": "this is a PDF, not a text file",
    b"PK\x03\x04": "this is a zip archive, a workbook or a word-processor file; save it as text",
    b"\x1f\x8b": "this file is compressed; unpack it first",
    b"{\\rtf": "this is rich text; save it as plain text",
}
# Windows reads the five bytes that its code page leaves out as Latin-1.
_WINDOWS_1252 = "".join(bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(256))
_UNDECODED = re.compile("[\udc80-\udcff]")
_FOREIGN_WORD = re.compile(rb"[\x80-\x84\x86-\x90\x98-\x9f\xa1-\xff]{4,}")
_SPACES = "\0\u00a0\u2002\u2003\u2007\u2009\u200a\u202f"
_INVISIBLE = "\u200b\u2060\ufeff"
_DASHES = re.compile("[\u2010-\u2014\u2212]")


def read_text(path: Path, max_bytes: int) -> str:
    """The file's text with plain spaces and line ends, or an `InputError` that names the file."""
    try:
        with path.open("rb") as file:
            # A pipe has no size until it is read.
            data = file.read(max_bytes + 1) if path.stat().st_size <= max_bytes else None
        if data is None or len(data) > max_bytes:
            raise InputError(f"the file is larger than the limit of {max_bytes // 10**6:,} MB")
        return decode(data)
    except OSError as error:
        cause = "this is a folder, not a file" if path.is_dir() else error.strerror
        raise InputError(str(cause).lower()).within(str(path)) from None
    except InputError as error:
        raise error.within(str(path)) from None


def decode(data: bytes) -> str:
    """Decode UTF-8, UTF-16, UTF-32 or Windows-1252, with or without a byte-order mark."""
    for start, cause in _NOT_TEXT.items():
        if data.startswith(start):
            raise InputError(cause)
    encoding = _wide_encoding(data)
    try:
        text = data.decode(encoding) if encoding else _decode_narrow(data)
    except UnicodeDecodeError:
        raise InputError("the file is damaged, or is not text; save it as UTF-8") from None
    # An export may hold a stray NUL; more of them mean a binary file, or a part that is lost.
    if "\0\0" in text or 200 * text.count("\0") > len(text):
        raise InputError("this is not a text file; save it as UTF-8")
    for character in _SPACES:
        text = text.replace(character, " ")
    for character in _INVISIBLE:
        text = text.replace(character, "")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def plain_dashes(text: str) -> str:
    """Turn minus signs and dashes, as pasted from a PDF, into the keyboard's hyphen."""
    return _DASHES.sub("-", text)


def split_list(text: str) -> list[str]:
    """At the commas outside brackets."""
    parts, depth, start = [], 0, 0
    for mark in re.finditer(r"[][(),]", text):
        depth += (mark[0] in "([") - (mark[0] in ")]")
        if mark[0] == "," and depth == 0:
            parts.append(text[start : mark.start()])
            start = mark.end()
    return [part.lstrip(" ") for part in (*parts, text[start:]) if part.strip()]


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:4096]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) // 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_narrow(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        pass
    # Windows-1252 can hold a pair of bytes that is UTF-8 by chance, and UTF-8 can hold a pasted
    # line of Windows-1252. The majority decides.
    valid = data.decode(errors="ignore")
    stray_bytes = len(data) - len(valid.encode())
    utf8_characters = len(valid) - len(valid.encode("ascii", "ignore"))
    if stray_bytes >= utf8_characters and not data.startswith(codecs.BOM_UTF8):
        # Western text has single accented letters; other code pages have whole words of them.
        if sum(map(len, _FOREIGN_WORD.findall(data))) > stray_bytes / 2:
            raise InputError("the file is in neither UTF-8 nor Windows-1252; save it as UTF-8")
        return codecs.charmap_decode(data, "strict", _WINDOWS_1252)[0]
    mixed = data.decode(errors="surrogateescape")
    return _UNDECODED.sub(lambda byte: _WINDOWS_1252[ord(byte[0]) - 0xDC00], mixed)
