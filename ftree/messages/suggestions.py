"""Guesses the name that was meant, when a given name is not defined."""

from collections.abc import Iterable

from .text import Message

_CYRILLIC_TO_LATIN = str.maketrans("АВЕКМНОРСТХУІаеорсухік", "ABEKMHOPCTXYIaeopcyxik")
# A speller gives up after this many comparisons, so that a huge model with many errors is quick.
_MOST_COMPARISONS = 300_000
_LEAST_SIMILARITY = 0.65


def latinised(name: str) -> str:
    """Replace each Cyrillic letter that looks like a Latin letter by that letter."""
    return name.translate(_CYRILLIC_TO_LATIN)


class Speller:
    """Suggests one of the known names in place of an unknown name."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names = list(names)
        self._comparisons = 0

    def suggest(self, name: str, loosely: bool = True) -> Message | None:
        """Return a question such as 'Did you mean "pump"?', or None if no known name is close.

        If `loosely` is false, a name is suggested only if it differs in case, in alphabet or in
        the container that precedes it.
        """
        import difflib

        if self._comparisons > _MOST_COMPARISONS:
            return None
        self._comparisons += len(self._names)
        latin_name = latinised(name)
        for known in self._names:
            if latinised(known) == latin_name:
                return Message(
                    'Did you mean "{name}"? The two differ in Cyrillic and Latin letters.',
                    name=known,
                )
        similar = [
            known
            for known in self._names
            if known.casefold() == name.casefold() or known.endswith(f".{name}")
        ]
        if loosely and not similar:
            similar = difflib.get_close_matches(name, self._names, n=1, cutoff=_LEAST_SIMILARITY)
        return Message('Did you mean "{name}"?', name=similar[0]) if similar else None
