"""Names as people compare them: their order, and which look like slips for one another."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import combinations

import numpy as np

from engine.model.trips import Ints, encode

# Shorter words tell places apart on purpose: Terminal A and Terminal B, NB and SB.
_SHORTEST_MISSPELT_WORD = 4
_MOST_ALIKE = 10
_LONGEST_NUMBER = 12
_DIGITS = re.compile(r"[0-9]+")


def fold(text: str) -> str:
    """Without case or accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def natural_key(text: str) -> str:
    """Sorts line 9 before line 10."""
    return _DIGITS.sub(lambda digits: digits[0].zfill(_LONGEST_NUMBER), fold(text))


def natural_order(texts: Iterable[str]) -> list[str]:
    """Sorted by `natural_key`."""
    plain = list(texts)
    return [plain[n] for n in _natural_positions(plain)]


def natural_ranks(texts: Sequence[str]) -> Ints:
    """Numbers that sort as the texts do. Equal texts share one."""
    distinct = list(dict.fromkeys(texts))
    ranks = np.argsort(_natural_positions(distinct))
    return ranks if len(distinct) == len(texts) else ranks[encode(list(texts), distinct)]


def _natural_positions(texts: list[str]) -> list[int]:
    """Pads the numbers of all the texts at once, which is several times as quick."""
    joined = fold("\0".join(texts)).encode(errors="surrogatepass")
    letters = np.frombuffer(joined, np.uint8)
    is_digit = (letters >= ord("0")) & (letters <= ord("9"))
    starts, ends = np.flatnonzero(np.diff(is_digit, prepend=False, append=False)).reshape(-1, 2).T
    widths = np.minimum(ends - starts, _LONGEST_NUMBER)
    zeros = np.repeat(starts, widths.max(initial=0) - widths)
    keys = np.insert(letters, zeros, ord("0")).tobytes().split(b"\0")
    if len(keys) != len(texts):  # a text holds the separator
        return sorted(range(len(texts)), key=lambda n: natural_key(texts[n]))
    return sorted(range(len(texts)), key=keys.__getitem__)


@lru_cache(maxsize=2)
def look_alikes(names: tuple[str, ...]) -> list[tuple[str, str]]:
    """Pairs that differ only in case, accents and spacing, or by one slip of the finger."""
    same_letters: dict[str, list[str]] = defaultdict(list)
    near: dict[tuple[str, ...], dict[str, str]] = defaultdict(dict)
    for name in names:
        words = re.findall(r"[^\W\d_]+|\d+", fold(name))
        same_letters["".join(f" {w} " if w.isdigit() else w for w in words) or name].append(name)
        for position, word in enumerate(words):
            if word.isalpha() and _SHORTEST_MISSPELT_WORD <= len(word) <= 40:
                # The first letter is seldom mistyped, and often meant: Leste and Oeste.
                for variant in {word, *(word[:n] + word[n + 1 :] for n in range(1, len(word)))}:
                    near[(*words[:position], variant, *words[position + 1 :])][name] = word
    pairs = {
        pair for group in same_letters.values() for pair in combinations(group[:_MOST_ALIKE], 2)
    }
    for alike in near.values():
        if len(alike) > 1:
            candidates = combinations(list(alike)[:_MOST_ALIKE], 2)
            pairs.update((a, b) for a, b in candidates if _one_slip(alike[a], alike[b]))
    return sorted(pairs)


def _one_slip(first: str, second: str) -> bool:
    """For two words that are equal once each has lost at most one letter."""
    if len(first) != len(second):
        return True
    unlike = [n for n, (a, b) in enumerate(zip(first, second, strict=True)) if a != b]
    swapped = len(unlike) == 2 and unlike[1] - unlike[0] == 1 and sorted(first) == sorted(second)
    return len(unlike) <= 1 or swapped
