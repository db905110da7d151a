"""The attribute that makes a fixed probability a probability of failure on each demand."""

import re
from collections.abc import Sequence

from .events import Event

ON_EACH_DEMAND = "on-each-demand"
_YES, _NO = ("true", "yes", "1"), ("false", "no", "0")


def demand_stages(event: Event, stages: Sequence[str]) -> list[str]:
    """Return the names of the stages that start with a demand on the event. They may be wrong.

    "true" means one demand in each cycle, which is made as its first stage starts.
    """
    text = str(event.attributes.get(ON_EACH_DEMAND, _NO[0])).strip()
    if text in stages:
        return [text]
    if text.lower() in _NO:
        return []
    if text.lower() in _YES:
        return list(stages[:1]) or [text]
    names = []
    for part in map(str.strip, re.split("[,;]", text)):
        names += [part] if part in stages else part.split()
    return sorted(set(names)) or [text]
