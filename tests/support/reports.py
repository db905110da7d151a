"""Helpers for tests of exporters, and a model whose names would break a careless exporter."""

import gettext
import io
from functools import cache

import ftree
from ftree import BasicEvent, Gate

AWKWARD = [
    "=1+1",
    '<b>"x"&{y}</b>',
    "a\\N\\",
    "насос 1",
    "~z",
    "\x1b[31m",
    "-",
    "it's",
    "$x^2$",
    "{{7*7}}",
    "</script>",
    "<r>x</r>",
]
EVENTS = [BasicEvent(name, 0.5, label=name, subsystem=name) for name in AWKWARD]
MODEL = ftree.build(Gate("@top", ftree.all_of(*EVENTS), label="</svg>"), name="</title>")
# The awkward names as a reader sees them, with the control character spelled out.
SHOWN = sorted(name.replace("\x1b", "\\x1b") for name in AWKWARD)


def exported_bytes(result, format, **options):
    """Return what `ftree.export` writes to a stream."""
    stream = io.BytesIO()
    ftree.export(result, stream, format=format, **options)
    return stream.getvalue()


def exported(result, format, **options):
    """Return what `ftree.export` writes to a stream, as a string."""
    return exported_bytes(result, format, **options).decode()


@cache
def one_result_of_each_type():
    """Return a small result of every type that has a description, by the name of the type."""
    coke, system = ftree.load("example:coke"), ftree.load("example:pair-and-element")
    parts = BasicEvent("a", 0.1) | BasicEvent("b", 0.2)
    results = [
        ftree.analyze(coke),
        ftree.availability(system),
        ftree.compare(coke, at=(1, 2)),
        ftree.fit("example:coke-journal"),
        ftree.improve(ftree.build(parts), budget=2),
        ftree.plan(mtbf=1000, units=10, confidence=0.9, error=0.2),
        ftree.sweep(coke),
        ftree.timeline(coke),
        ftree.validate("example:coke"),
    ]
    return {type(result).__name__: result for result in results}


class BracketedTranslations(gettext.NullTranslations):
    """A language for tests. It puts each template between the marks ⟦ and ⟧."""

    def gettext(self, message):
        return f"⟦{message}⟧"

    def ngettext(self, singular, plural, count):
        return self.gettext(singular if count == 1 else plural)
