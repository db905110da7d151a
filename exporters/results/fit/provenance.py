"""Which journal a fit was calculated from, and by which methods."""

from ftree.analysis.life_data.results import Fit, Rows
from ftree.domain.journals import set_aside_label
from ftree.messages import Joined, Message, Text

from ...report.blocks import Fact
from ...report.provenance import Invocation, Provenance
from .labels import first_and_last_day

_METHOD_NOTES: list[Fact] = [
    (
        Message("Fitting"),
        Message(
            "The laws are fitted by maximum likelihood, with suspensions. Only Laplace-Charlier is "
            "fitted by moments. The laws are ranked by AICc, the lowest first. A difference of "
            "less than 2 does not show which law is better."
        ),
    ),
    (
        Message("Bernstein"),
        Message(
            "This is Pearson's chi-square over the bins, divided by its degrees of freedom. A "
            "value near 1 means a good fit. The published formula of this criterion is not "
            "legible, so this is our reading of it."
        ),
    ),
    (
        Message("Intervals"),
        Message(
            "The intervals of a rate, of an MTBF and of the Rayleigh law come from chi-square. The "
            "others are asymptotic, from the curvature of the likelihood. Those of "
            "Laplace-Charlier are rough."
        ),
    ),
    (
        Message("MTBF"),
        Message(
            "The hours of operation, divided by the number of failures. For a part that wears "
            "out, it differs from the mean life."
        ),
    ),
    (
        Message("Efficiency retention"),
        Message(
            "The average probability of survival over the service time, for a part that is never "
            "repaired."
        ),
    ),
]
_DATED_JOURNAL_NOTE = (
    Message("Assumptions"),
    Message("Each unit is new after each repair, and works whenever it is not down."),
)
_NEW_UNITS = Message("Taken as new at the start.")
_AGED_UNITS = Message(
    "Of unknown age at the start. The laws are fitted only to the lives that follow a repair."
)


def provenance(fit: Fit) -> Provenance:
    """Return the facts that open a report, and the notes on the method that close it."""
    facts: list[Fact] = [(Message("Journal"), ", ".join(fit.files))]
    method = list(_METHOD_NOTES)
    if fit.period:
        first, last = first_and_last_day(fit.period.start, fit.period.end)
        days = Message("{first} to {last}", first=first, last=last)
        facts.append((Message("Period"), days))
        facts.append((Message("Units"), _AGED_UNITS if fit.aged else _NEW_UNITS))
        method.append(_DATED_JOURNAL_NOTE)
    rows = Message("{read:,} read; {used:,} used", read=fit.rows.read, used=fit.rows.used)
    facts.append((Message("Rows"), rows))
    if fit.rows.set_aside:
        facts.append((Message("Rows set aside"), _set_aside_counts(fit.rows)))
    facts += [(Message("Note"), note) for note in fit.notes]
    invocation = Invocation("fit", fit.files, fit.options, fit.checksums)
    return Provenance(facts, fit.warnings, method, invocation)


def _set_aside_counts(rows: Rows) -> Text:
    counts = (
        Message("{reason} ({number:,})", reason=set_aside_label(reason), number=count)
        for reason, count in rows.set_aside.items()
    )
    return Joined(counts, "; ")
