"""Collects what a cross-check has verified, has left out, and has found to be wrong."""

from ftree.analysis.fault_tree.results import CrossCheck
from ftree.messages import Text, english_texts


class TooLargeError(Exception):
    """A check needs more work than its limit allows."""


class Findings:
    """The sentences of a cross-check, in the order in which its checks were made."""

    def __init__(self) -> None:
        self._verified: list[Text] = []
        self._not_checked: list[Text] = []
        self._disagreements: list[Text] = []

    def record(self, claim: Text, disagreement: Text | None) -> None:
        """Record the disagreement, or if there is none, that the claim is verified."""
        if disagreement is None:
            self._verified.append(claim)
        else:
            self._disagreements.append(disagreement)

    def skip(self, reason: Text) -> None:
        """Record what was not checked, and why."""
        self._not_checked.append(reason)

    def as_cross_check(self) -> CrossCheck:
        """Return the findings in their public form."""
        return CrossCheck(
            verified=english_texts(self._verified),
            not_checked=english_texts(self._not_checked),
            disagreements=english_texts(self._disagreements),
        )
