"""The one family of errors that caoli raises."""


class CaoLiError(ValueError):
    """The base of the family. The message names the cause."""


class InvalidParameter(CaoLiError):
    """A prime, matrix, digit or size that the scheme does not allow."""


class InvalidCiphertext(CaoLiError):
    """A ciphertext that no message gives under this key."""


class NotRecovered(CaoLiError):
    """The attack found no key, or no plaintext."""


class FileError(CaoLiError):
    """A file that cannot be read, understood or written."""
