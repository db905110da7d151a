"""What happens to the parts under a top event in time. This decides which measure Q(t) is."""

from typing import NamedTuple

from ftree.domain.operators import REPAIR_LAWS
from ftree.domain.targets import Target

from .snapshot import Snapshot


class Behaviour(NamedTuple):
    """Whether any part under a top event is repaired, tested or renewed, or the tree changes."""

    is_repaired: bool
    is_tested: bool
    is_renewed: bool
    is_restructured: bool

    @property
    def is_sawtooth(self) -> bool:
        """Whether Q(t) drops at fixed times, so that its value at one instant misleads."""
        return self.is_tested or self.is_renewed

    @property
    def can_recover(self) -> bool:
        """Whether a top event that is true can become false for any of these reasons."""
        return any(self)


def behaviour_of(snapshot: Snapshot, target: Target) -> Behaviour:
    """Return the behaviour of the parts under a target."""
    laws = snapshot.laws or snapshot.tree
    events = laws.basic_events_below([target.gate])
    operations = laws.operations_of(events)
    renewed = {name for change in laws.changes for name in change.renew}
    return Behaviour(
        is_repaired=not REPAIR_LAWS.isdisjoint(operations),
        is_tested="periodic-test" in operations,
        is_renewed=not renewed.isdisjoint([*events, *laws.members_of(events)]),
        is_restructured=any(setting.kind != "parameter" for _, setting in laws.all_settings()),
    )
