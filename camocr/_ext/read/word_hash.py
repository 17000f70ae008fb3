"""Word lists as tables of fingerprints: three bytes a word, ready to use as they are loaded.

A word's FNV-1a hash names its first slot, and it lies there or in the next free one. A slot holds 14 further bits of
the hash, and then 1 for a rare word or 2 for a common one. About one absent word in 4,000 seems to be there.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from itertools import takewhile

import numpy as np
from numpy.typing import NDArray

HASH_START, HASH_FACTOR, FINGERPRINT_FACTOR = 0x811C9DC5, 0x01000193, 0x9E3779B1
SPARE_SLOTS = 256  # after the last that a hash can name
SLOTS_A_WORD = 1.6


def _hash(word: str) -> int:
    hashed = HASH_START
    for char in word:
        hashed = (hashed ^ ord(char)) * HASH_FACTOR & 0xFFFFFFFF
    return hashed


def word_table(words: Iterable[str], common: Collection[str]) -> NDArray[np.uint16]:
    entries = sorted((_hash(word), 1 + (word in common)) for word in set(words))
    hashes, tiers = np.array(entries, np.int64).reshape(-1, 2).T
    size, ranks = int(SLOTS_A_WORD * len(entries)) + 1, np.arange(len(entries))
    places = np.maximum.accumulate((hashes * size >> 32) - ranks) + ranks
    table = np.zeros(size + SPARE_SLOTS, np.uint16)
    table[places] = hashes.astype(np.uint32) * np.uint32(FINGERPRINT_FACTOR) >> 18 << 2 | tiers
    return table


def is_listed(table: NDArray[np.uint16], word: str) -> bool:
    """For a word in small letters. Reading has its own compiled look-up."""
    hashed = _hash(word)
    slots = table[hashed * (len(table) - SPARE_SLOTS) >> 32 :][:SPARE_SLOTS].tolist()
    return (hashed * FINGERPRINT_FACTOR & 0xFFFFFFFF) >> 18 in (slot >> 2 for slot in takewhile(bool, slots))
