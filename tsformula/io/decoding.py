"""Bytes to text, with one kind of line end."""

from __future__ import annotations

import codecs
import re
import unicodedata

from tsformula.errors import DataError, TsformulaError, warn

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = ["cp932", "gb18030", "cp949", "cp950", "cp874", *(f"cp{page}" for page in range(1250, 1258))]
_SAMPLE = 4096


def decode(data: bytes, encoding: str | None) -> str:
    """The text of a file, in the encoding given, marked, or else likeliest."""
    encoding = encoding or _marked(data)
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise TsformulaError(f"encoding={encoding!r} is not known. Use a name such as 'cp1252'.") from None
    except UnicodeDecodeError as error:
        _refuse_binary(data[:_SAMPLE].decode("latin-1") if encoding is None else "")
        page = None if encoding else _code_page(data, error.start)
        if page is None:
            line = data.count(b"\n", 0, error.start) + 1
            raise DataError(
                f"Line {line} has the byte {data[error.start]:#x}, which is not {encoding or 'utf-8'}. "
                "Correct it, or name the file's encoding, such as encoding='cp1252'."
            ) from None
        text = decode(data, page)
        warn(f"The file is not UTF-8 and was read as {page}. If its letters look wrong, give encoding=.")
        return text
    _refuse_binary(text[:_SAMPLE])
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\0", "")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", text)


def _marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte of every digit and separator.
    even, odd = data[0:_SAMPLE:2], data[1:_SAMPLE:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return encoding
    return None


def _refuse_binary(start: str) -> None:
    if len(re.findall("[\x01-\x08\x0e-\x19]", start)) > len(start) / 100 or start.startswith(("%PDF", "PAR1")):
        raise DataError("The file is neither text nor a workbook. Save the table as CSV, .xlsx or .ods.")


def _code_page(data: bytes, start: int) -> str | None:
    """The likeliest legacy encoding, or None for UTF-8 with a stray byte."""
    lines = data[max(0, start - 64 * _SAMPLE) : start + 64 * _SAMPLE].splitlines()
    sample = b"\n".join(line for line in lines if not line.isascii())
    as_utf8 = sample.decode("utf-8", "replace")
    if len(re.findall("[^\0-\x7f\ufffd]", as_utf8)) >= 2 * as_utf8.count("\ufffd"):
        return None
    # Western text has an accent here and there, which is too little for a detector to go on.
    if not re.search(rb"[\x81\x8d\x8f\x90\x9d]|[\x80-\xff]{3}|(?:[\x80-\x9f].){2}", sample):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else None
