"""A set of slot numbers of any size, in which a search skips a long run of members at once."""

import numpy as np

from slotfit.kernels import Ints

SHIFT = 8
LAST = (1 << SHIFT) - 1
FULL = (1 << (1 << SHIFT)) - 1


class SlotSet:
    """A sparse `kernels.bitset`: one bit a number, and above it a set of the words that are full.

    An interrupted `add` can slow a search down, but never makes it wrong.
    """

    __slots__ = ("_above", "_words")

    def __init__(self, levels: int = 3) -> None:
        self._words: dict[int, int] = {}
        self._above = SlotSet(levels - 1) if levels > 1 else None

    def add(self, number: int, count: int = 1) -> None:
        """Add a number or, with `count`, so many from it on as lie in the same word."""
        key, bits = number >> SHIFT, (1 << min(count, LAST + 1)) - 1 << (number & LAST)
        word = self._words[key] = self._words.get(key, 0) | bits & FULL
        if word == FULL and self._above:
            self._above.add(key)

    def fill(self, numbers: Ints) -> None:
        """Give an empty set its members, which ascend."""
        keys, counts = tally(numbers >> SHIFT)
        size, bit = (LAST + 1) // 8, numbers.astype(np.uint8)
        words = np.zeros(len(keys) * size, np.uint8)
        last_byte = np.repeat(np.arange(size - 1, len(words), size), counts)
        np.add.at(words, last_byte - (bit >> 3), 1 << (bit & 7))
        as_ints = map(int.from_bytes, words.view(f"V{size}").tolist())
        self._words = dict(zip(keys.tolist(), as_ints, strict=True))
        if self._above:
            self._above.fill(keys[counts > LAST])

    def discard(self, number: int) -> None:
        key = number >> SHIFT
        word = self._words.get(key, 0)
        if word == FULL and self._above:
            self._above.discard(key)
        word &= ~(1 << (number & LAST))
        if word:
            self._words[key] = word
        else:
            self._words.pop(key, None)

    def next_absent(self, number: int) -> int:
        while True:
            key = number >> SHIFT
            rest = (FULL ^ self._words.get(key, 0)) >> (number & LAST)
            if rest:
                return number + (rest & -rest).bit_length() - 1
            number = (self._above.next_absent(key + 1) if self._above else key + 1) << SHIFT


def tally(values: Ints) -> tuple[Ints, Ints]:
    """Return each distinct value of an ascending array, and how often it occurs."""
    last = np.flatnonzero(np.append(values[1:] != values[:-1], len(values) > 0))
    return values[last], np.diff(last, prepend=-1)
