"""The bytes of a table as text, and back. A legacy code page cannot be known, and is never left."""

import codecs
import unicodedata
from contextlib import suppress

from ..errors import FileError

# UTF-32's marks come first, since one of them begins with UTF-16's.
MARKED_ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
# Any legacy code page is read as Windows' Western one, which gives its bytes back.
GUESSED = "cp1252"
SAVE_AS_UTF_8 = 'Save the table as UTF-8 ("CSV UTF-8" in Excel), or give --force to convert it'


class TableText:
    """A `SavedTable` has one. Raises FileError if the data is not in the encoding that it names."""

    def __init__(self, data: bytes) -> None:
        self.is_converted = False  # Whether `encoded` has left a guessed encoding.
        self._mark = next((mark for mark in MARKED_ENCODINGS if data.startswith(mark)), b"")
        self._encoding = MARKED_ENCODINGS.get(self._mark) or _unmarked_encoding(data)
        try:
            self.text = data[len(self._mark) :].decode(self._encoding, errors="surrogateescape")
        except UnicodeError as error:
            raise FileError(f"{error}. Save it as CSV again, or name another file") from None

    def for_a_name(self, name: str) -> str:
        """macOS gives ë as two characters, which no code page has."""
        return unicodedata.normalize("NFC", name) if self._encoding == GUESSED else name

    def for_a_sentence(self, sentence: str) -> str:
        """Only ASCII means the same in every code page."""
        if self._encoding != GUESSED:
            return sentence
        return sentence.replace("…", "...").encode("ascii", "backslashreplace").decode()

    def encoded(self, text: str, may_convert: bool) -> bytes:
        """Raises FileError for a letter that the guessed encoding lacks, unless it may be left."""
        try:
            return self._mark + text.encode(self._encoding, errors="surrogateescape")
        except UnicodeEncodeError as error:
            if self._encoding != "ascii" and not may_convert:
                raise FileError(
                    "it is not in UTF-8, so we cannot know how to write the letter "
                    f"{text[error.start]} of a submission's name. {SAVE_AS_UTF_8} from Windows-1252"
                ) from None
        self.is_converted = self._encoding != "ascii"
        return text.encode("utf-8-sig", errors="surrogateescape")


def _unmarked_encoding(data: bytes) -> str:
    with suppress(UnicodeDecodeError):
        return "ascii" if data.decode().isascii() else "utf-8"
    return GUESSED
