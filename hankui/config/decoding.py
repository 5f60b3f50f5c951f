"""Bytes as text, in whichever encoding an editor, a spreadsheet or an agency saved them."""

import codecs
from typing import NamedTuple

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What is not UTF-8 is taken byte by byte, so that one stray byte does not garble every other accent.
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)}


class Decoded(NamedTuple):
    """`guessed` is set when some bytes were not Unicode, and were read as Windows-1252."""

    text: str
    guessed: bool


def decode(content: bytes) -> Decoded:
    """The text, without a byte-order mark."""
    encoding = _wide_encoding(content)
    guessed = False
    try:
        text = content.decode(encoding or "utf-8", errors="replace" if encoding else "strict")
    except UnicodeDecodeError:
        # Keys, digits and separators are the same in every legacy code page, so only a label can suffer.
        text, guessed = content.decode("utf-8", errors="surrogateescape").translate(_WINDOWS_1252), True
    return Decoded(text.lstrip("\ufeff"), guessed)


def _wide_encoding(content: bytes) -> str | None:
    """UTF-16 or UTF-32, which show by their mark or by the zero byte beside every ASCII character."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:400]
    if start.count(0) <= len(start) / 3:
        return None
    return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
