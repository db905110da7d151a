"""Texts for people, kept as data until they are shown.

A `Message` holds a template and its values. `str()` words it for the current reader, so only the
code that shows a text may call `str()` on it or put it into an f-string. A template is a string
literal and a whole sentence (or a whole title), because it is the unit that is translated.
"""

from collections.abc import Iterable

from .wording import ENGLISH, current_wording, use_wording


class Text:
    """The base of everything that is worded only when it is shown.

    Two texts are equal if their data are equal, whatever the language.
    """

    __slots__ = ()

    def _identity(self) -> tuple[object, ...]:
        """Return the data that make this text what it is."""
        return tuple(getattr(self, name) for name in self.__slots__)  # type: ignore[var-annotated]

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __format__(self, specification: str) -> str:
        return format(str(self), specification)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self}>"

    def english(self) -> "EnglishText":
        """Return this text as a string, for a public attribute of a result or for JSON."""
        return EnglishText(self)


class EnglishText(str):
    """A string in English that remembers its `source`.

    The public API gives plain strings. A report words the source again, in the reader's language.
    """

    source: Text

    def __new__(cls, source: Text) -> "EnglishText":
        with use_wording(ENGLISH):
            text = super().__new__(cls, str(source))
        text.source = source
        return text

    def __reduce__(self) -> tuple[type, tuple[Text]]:
        return EnglishText, (self.source,)


def worded(text: Text | str) -> str:
    """Return a text in the reader's language. A plain string, such as a label, stays as it is."""
    return str(text.source if isinstance(text, EnglishText) else text)


def english_texts(texts: Iterable[Text | str]) -> tuple[str, ...]:
    """Return the texts as strings for a public result, without those that read the same."""
    strings = (text.english() if isinstance(text, Text) else text for text in texts)
    return tuple(dict.fromkeys(strings))


def _filled(template: str, values: dict[str, object]) -> str:
    return template.format_map(
        {
            name: value.source if isinstance(value, EnglishText) else value
            for name, value in values.items()
        }
    )


class Message(Text):
    """A template in the syntax of `str.format`, and the values of its slots.

    >>> str(Message('Gate "{gate}" has probability {value:.3g}.', gate="top", value=0.12345))
    'Gate "top" has probability 0.123.'
    """

    __slots__ = ("template", "values")

    def __init__(self, template: str, /, **values: object) -> None:
        self.template = template
        self.values = values

    def _identity(self) -> tuple[object, ...]:
        return self.template, *self.values.items()

    def __str__(self) -> str:
        return _filled(current_wording().translations.gettext(self.template), self.values)


class PluralMessage(Text):
    """A message whose form depends on a number. The number fills the slot `count`.

    >>> str(PluralMessage("{count} row is not used.", "{count:,} rows are not used.", 1200))
    '1,200 rows are not used.'
    """

    __slots__ = ("count", "plural", "singular", "values")

    def __init__(self, singular: str, plural: str, count: int, /, **values: object) -> None:
        self.singular = singular
        self.plural = plural
        self.count = count
        self.values = values

    def _identity(self) -> tuple[object, ...]:
        return self.singular, self.count, *self.values.items()

    def __str__(self) -> str:
        template = current_wording().translations.ngettext(self.singular, self.plural, self.count)
        return _filled(template, {"count": self.count, **self.values})


class Joined(Text):
    """Several texts or plain strings with a separator between them. Any None is left out."""

    __slots__ = ("parts", "separator")

    def __init__(self, parts: Iterable[Text | str | None], separator: str = ", ") -> None:
        self.parts = tuple(part for part in parts if part)
        self.separator = separator

    def __bool__(self) -> bool:
        return bool(self.parts)

    def __str__(self) -> str:
        return self.separator.join(map(worded, self.parts))


def sentences(*parts: Text | str | None) -> Joined:
    """Join whole sentences, such as a cause and a piece of advice. Any None is left out."""
    return Joined(parts, " ")


class Names(Text):
    """A list of names, each in quotation marks. A long list is shortened to the first `most`.

    >>> str(Names(["a", "b", "c"], most=2))
    '"a", "b" and 1 more'
    """

    __slots__ = ("names", "omitted")

    def __init__(self, names: Iterable[str], most: int = 10) -> None:
        all_names = tuple(names)
        self.names = all_names[:most]
        self.omitted = len(all_names) - len(self.names)

    def __str__(self) -> str:
        shown = Joined(Message('"{name}"', name=name) for name in self.names)
        if not self.omitted:
            return str(shown)
        return str(Message("{names} and {number:,} more", names=shown, number=self.omitted))
