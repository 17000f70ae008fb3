"""The characters that the shipped models know."""

import string

ALPHANUMERIC = string.digits + string.ascii_uppercase + string.ascii_lowercase
ACCENTED = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÐÑÒÓÔÕÖØÙÚÛÜÝÞŒŸàáâãäåæçèéêëìíîïðñòóôõöøùúûüýþœÿß"
SYMBOLS = string.punctuation + "€£¥°¿¡"
ALPHABET = ALPHANUMERIC + SYMBOLS + ACCENTED
