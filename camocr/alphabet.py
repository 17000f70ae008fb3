"""The characters that the shipped models know."""

import string
import unicodedata

ALPHANUMERIC = string.digits + string.ascii_uppercase + string.ascii_lowercase
ACCENTED = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÐÑÒÓÔÕÖØÙÚÛÜÝÞŒŸàáâãäåæçèéêëìíîïðñòóôõöøùúûüýþœÿß"
SYMBOLS = string.punctuation + "€£¥°¿¡"
ALPHABET = ALPHANUMERIC + SYMBOLS + ACCENTED


def distinct_characters(text: str) -> str:
    """Each character of a user's string once, composed, and without spaces, which are gaps and not characters."""
    return "".join(dict.fromkeys("".join(unicodedata.normalize("NFC", text).split())))
