"""The reader for whom texts are worded: the language, and the interface that is in use."""

import gettext
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal, NamedTuple

Interface = Literal["python", "command line"]

# The templates in the source are English, so English needs no catalogue.
ENGLISH = gettext.NullTranslations()


class Wording(NamedTuple):
    """`interface` decides whether an option is shown as `--max-order` or as `max_order=`."""

    translations: gettext.NullTranslations
    interface: Interface


_DEFAULT = Wording(ENGLISH, "python")
_CURRENT = ContextVar("wording", default=_DEFAULT)


def current_wording() -> Wording:
    """Return the wording that is in force."""
    return _CURRENT.get()


@contextmanager
def use_wording(
    translations: gettext.NullTranslations | None = None, interface: Interface | None = None
) -> Iterator[None]:
    """Word the texts shown inside the block in this way. What is not given stays as it is."""
    outer = _CURRENT.get()
    token = _CURRENT.set(Wording(translations or outer.translations, interface or outer.interface))
    try:
        yield
    finally:
        _CURRENT.reset(token)
