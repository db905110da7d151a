"""The notes on methods and assumptions that several reports close with."""

from ftree.analysis.fault_tree.importance import Thresholds
from ftree.domain.model import Model
from ftree.messages import Message

from ..report.blocks import Fact

EXACT: Fact = (
    Message("Probability"),
    Message(
        "Exact, from a binary decision diagram of the whole tree. Repeated events and negation "
        "are handled in full. Any approximation is named as one."
    ),
)
INDEPENDENCE: Fact = (
    Message("Assumptions"),
    Message(
        "Basic events are independent, and each follows the law that the model gives it. The "
        "result is only as good as those data and the tree's logic. A year is 8,760 hours."
    ),
)
CUT_SETS: Fact = (
    Message("Minimal cut set"),
    Message(
        "A smallest set of events that causes the top event when no other event occurs. Its share "
        "is its probability divided by the sum for all the cut sets."
    ),
)
FUSSELL_VESELY: Fact = (
    Message("Fussell-Vesely"),
    Message("The summed share of the cut sets that contain the event. It sets the ranking."),
)
HISTORY: Fact = (
    Message("Stages and changes"),
    Message(
        "Events keep their history from stage to stage. A part that is not repaired accumulates "
        "hazard under the law of each stage, and stays failed. A repaired part keeps its state. A "
        "renewed or added part starts at age 0. Each repair starts immediately: a crew is always "
        "free."
    ),
)
SYSTEMS: Fact = (
    Message("Blocks"),
    Message(
        "Elements that wait as spares or share a crew form one basic event. It is solved exactly, "
        "by a Markov chain or a convolution. Switch-over is perfect unless the model says "
        "otherwise."
    ),
)
TIME_REDUNDANCY: Fact = (
    Message("Time redundancy"),
    Message(
        "The reliability of the single repaired elements in series is P0 + (1 - P0) Pr. This "
        "design formula ignores every outage after a first short one. It is not exact."
    ),
)
_LEVEL: Fact = (
    Message("Level"),
    Message("The number of stages in whose minimal cut sets the event appears."),
)


def significance_notes(thresholds: Thresholds, model: Model) -> list[Fact]:
    """Return the notes on the significance classes, and on levels if the model has stages."""
    rule = Message(
        "High if Fussell-Vesely is at least {percent:g}% and RAW at least {raw:g}, medium if one "
        "of them is true, else low.",
        percent=100 * thresholds.fussell_vesely,
        raw=thresholds.raw,
    )
    notes: list[Fact] = [(Message("Significance"), rule)]
    if model.stages:
        notes.append(_LEVEL)
    return notes
