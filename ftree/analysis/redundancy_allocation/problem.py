"""The redundancy allocation problem: the system's probability of failure under any plan.

A plan is a row of numbers of spares, with a column for each candidate. Plans are evaluated in
batches. The parts without repair use the top event's BDD, which is compiled once. Each part with
repair needs a Markov chain for each distinct plan.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ftree import kernel
from ftree.analysis.rbd.mission_reliability import (
    MOST_STATES,
    SeriesDecomposition,
    cumulative_hazard,
    repairable_unreliability,
    time_redundant_unreliability,
)
from ftree.domain.laws.arrays import Array
from ftree.domain.rbd import System
from ftree.domain.transforms.spares import can_wait, with_spares
from ftree.engines.markov.evaluation import evaluator_at
from ftree.engines.markov.group_laws import part_probabilities
from ftree.engines.markov.products import Chains
from ftree.messages import Message, Names, UsageError, warning

from .candidates import Candidates
from .series_groups import events_in_cut_sets, series_groups

# One plan, or a row for each of several plans.
Plans: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]

_NUMBERS_IN_A_BATCH = 2_000_000
# Work is measured in evaluations of one BDD node. These are rough figures for a Markov chain.
_WORK_TO_SOLVE_A_CHAIN = 20_000_000
_WORK_TO_LOOK_UP_A_CHAIN = 200


class SeriesPart(NamedTuple):
    """One of the independent parts in series that make up the system."""

    # The candidates that belong to the part.
    columns: list[int]
    # Gives the part's probability of failure, for plans that have only those columns.
    failure: Callable[[Plans], Array]
    work_per_plan: int


class AllocationProblem:
    """The candidates for spares, and the probability that the mission fails under each plan.

    `standby_factor` is the failure rate of a waiting spare, as a fraction of the working rate.
    `resources` names what a spare uses up, with "cost" first.
    """

    def __init__(
        self,
        decomposition: SeriesDecomposition,
        time: float,
        standby_factor: float,
        max_spares: int | None,
        resources: Sequence[str],
    ) -> None:
        self.decomposition = decomposition
        self.standby_factor = standby_factor
        self.chains_solved = 0
        self._most_states = MOST_STATES
        self._times = np.array([time])
        diagram, root = decomposition.compiled.diagram, decomposition.compiled.roots[0]
        # The rows are q and p = 1 - q, and the columns are the events.
        self._event_probabilities = _event_probabilities(decomposition, time)
        if not diagram.coherent(root):
            raise UsageError(
                Message(
                    'Gate "{gate}" is not coherent, so a spare could make it worse.',
                    gate=decomposition.top,
                )
            )
        cut_sets = diagram.minimal_sets(root, False)
        relevant_events = [decomposition.events[event] for event in events_in_cut_sets(cut_sets)]
        self.candidates = Candidates(decomposition, relevant_events, max_spares, resources)
        self.warnings = list(self.candidates.warnings)

        number_of_event = {name: number for number, name in enumerate(decomposition.events)}
        self._event_of_column = np.array(
            [number_of_event[event] for event in self.candidates.events], np.intp
        )
        self._column_of_event = {
            event: column for column, event in enumerate(self._event_of_column.tolist())
        }
        self._unrepaired_events = sorted(
            {number_of_event[name] for name in decomposition.diagram_events}
        )
        self._unrepaired_columns = self._columns_of(self._unrepaired_events)
        self._spared_probabilities = self._tabulate_spares()
        self._markov_parts = [
            self._markov_part(members) for members in decomposition.repaired_parts
        ]
        self.parts = [*self._unrepaired_parts(cut_sets), *self._markov_parts]
        self.work_per_plan = (
            len(self.candidates) + diagram.size + _WORK_TO_LOOK_UP_A_CHAIN * len(self._markov_parts)
        )

    def check_time_limit(self) -> None:
        self.decomposition.limits.budget.check()

    def failure(self, plans: Plans, undecided: Mask | None = None) -> Array:
        """Return the probability that the mission fails, for each plan.

        With `undecided`, return a lower bound for all the plans that have the given numbers of
        spares, or fewer in the undecided columns.
        """
        if self._unrepaired_events:
            columns = self._unrepaired_columns
            failure = self._failure_on_bdd(self._unrepaired_events, columns, plans[:, columns])
        else:
            failure = np.zeros(len(plans))
        if not self._markov_parts:
            return failure
        total_hazard = self._add_repaired_parts(cumulative_hazard(failure), plans, undecided)
        # Adding zero turns -0.0 into 0.0.
        return np.asarray(-np.expm1(-total_hazard) + 0.0)

    def failure_if_small(self, plan: Plans, most_states: int) -> float:
        """Return the probability of failure, or raise LimitError if a chain has too many states."""
        self._most_states = most_states
        try:
            return float(self.failure(plan[None])[0])
        finally:
            self._most_states = MOST_STATES

    def candidate_failures(self, plan: Plans) -> Array:
        """Return the probability that each candidate fails, with the spares that it has."""
        candidates = self.candidates
        failures = self._spared_probabilities[0, np.arange(len(plan)), plan]
        for part in self._markov_parts:
            for column in part.columns:
                if len(part.columns) == 1:
                    failures[column] = part.failure(plan[None, part.columns])[0]
                    continue
                # The chain does not tell its candidates apart, so take them as hot and unrepaired.
                life = candidates.units[column].life
                unit_count = sum(
                    not unit.is_out for unit in candidates.system.leaves(candidates.names[column])
                )
                unit_failure = -math.expm1(-self._times[0] / life.mean) if life else 0
                failures[column] = unit_failure ** (plan[column] + unit_count)
        return np.asarray(failures)

    def _add_repaired_parts(
        self, total_hazard: Array, plans: Plans, undecided: Mask | None
    ) -> Array:
        """Add the cumulative hazard of the parts with repair.

        Time redundancy covers an element only while it has no spare. Such elements are taken
        together, by the design method. Every other part is solved by its Markov chain.
        """
        decomposition = self.decomposition
        time_redundant = {
            element.name: index
            for index, element in enumerate(decomposition.time_redundant_elements)
        }
        is_single = np.ones((len(plans), len(time_redundant)), bool)
        may_stay_single = ~is_single
        for members, part in zip(decomposition.repaired_parts, self._markov_parts, strict=True):
            part_hazard = cumulative_hazard(part.failure(plans[:, part.columns]))
            if members[0] in time_redundant:
                index = time_redundant[members[0]]
                spare_counts = plans[:, part.columns].sum(axis=1)
                is_single[:, index] = spare_counts == 0
                if undecided is not None and undecided[part.columns].any():
                    may_stay_single[:, index] = spare_counts > 0
                is_covered = is_single[:, index] | may_stay_single[:, index]
                part_hazard = np.where(is_covered, 0, part_hazard)
            total_hazard = total_hazard + part_hazard

        failure_rates, repair_rates = decomposition.time_redundant_rates.T
        total_rate = is_single @ failure_rates
        down_ratio = is_single @ (failure_rates / repair_rates)
        # An element that may stay single can raise the mean repair rate only up to its own rate.
        fastest_repair = (may_stay_single * repair_rates).max(axis=1, initial=0)
        down_ratio = np.minimum(down_ratio, total_rate / np.maximum(fastest_repair, 1e-300))
        long_outage = time_redundant_unreliability(
            total_rate, down_ratio, decomposition.max_interruption or 0, self._times[0]
        )
        return total_hazard + cumulative_hazard(long_outage)

    def _tabulate_spares(self) -> Array:
        """Return q and p, indexed by candidate and then by the number of its spares."""
        candidates, system = self.candidates, self.candidates.system
        most_spares = int(candidates.max_spares.max(initial=1))
        q, p = self._event_probabilities[:, self._event_of_column]
        # Start from hot spares, which fail independently.
        all_failed = q[:, None] ** np.arange(1, most_spares + 2)
        table = np.array([all_failed, 1 - all_failed])
        table[1, :, 0] = p

        unrepaired_events = set(self.decomposition.diagram_events)
        solved: dict[object, Array] = {}
        treated_as_hot = []
        for column, name in enumerate(candidates.names):
            is_group = name in system.blocks
            if not is_group and self.standby_factor == 1:
                continue
            if not is_group and not can_wait(system, name, self.standby_factor):
                treated_as_hot.append(name)
            elif candidates.events[column] in unrepaired_events:
                unit = candidates.units[column]
                key = name if is_group else (unit.life, unit.repair)
                if key not in solved:
                    solved[key] = self._standby_probabilities(name, most_spares)
                table[:, column, 1:] = solved[key]
        if treated_as_hot:
            text = Message(
                "The spares of {elements} count as hot, because their law does not say how a "
                "waiting unit ages. This errs on the safe side.",
                elements=Names(treated_as_hot),
            )
            self.warnings.append(warning(text, code="spare-treated-as-hot"))
        return table

    def _standby_probabilities(self, name: str, most_spares: int) -> Array:
        """Return q and p of one candidate, with a column for 1 to `most_spares` spares."""
        columns = []
        for count in range(1, most_spares + 1):
            subsystem = self._subsystem([name], {name: count})
            q, p = part_probabilities(subsystem, {}, name, self._times)
            columns.append([float(q[0]), float(p[0])])
        return np.transpose(columns)

    def _subsystem(self, members: Sequence[str], spares: dict[str, int]) -> System:
        """Return only these members of the system, with the spares added."""
        system = self.candidates.system
        names = self._names_below(members)
        elements = {name: system.elements[name] for name in names if name in system.elements}
        blocks = {name: system.blocks[name] for name in names - elements.keys()}
        subsystem = replace(system, elements=elements, blocks=blocks)
        return with_spares(subsystem, spares, self.standby_factor)

    def _names_below(self, members: Sequence[str]) -> set[str]:
        return {name for member in members for name in self.candidates.system.below(member)}

    def _columns_of(self, events: Sequence[int]) -> list[int]:
        return [self._column_of_event[event] for event in events if event in self._column_of_event]

    def _failure_on_bdd(self, events: Sequence[int], columns: Sequence[int], plans: Plans) -> Array:
        """Return the probability of the top event under each plan, if only `events` can occur."""
        without_spares = np.array([[0.0], [1.0]]).repeat(len(self.decomposition.events), 1)
        without_spares[:, events] = self._event_probabilities[:, events]
        spared_events = self._event_of_column[columns]
        table_rows = np.array(columns, np.intp)[:, None]
        batch_size = _NUMBERS_IN_A_BATCH // without_spares.size + 1
        failures = [np.empty(0)]
        for first in range(0, len(plans), batch_size):
            spare_counts = plans[first : first + batch_size].T
            probabilities = without_spares[:, :, None].repeat(spare_counts.shape[1], 2)
            probabilities[:, spared_events] = self._spared_probabilities[
                :, table_rows, spare_counts
            ]
            q, p = probabilities
            failures.append(self.decomposition.compiled.evaluate(q, p))
        return np.concatenate(failures)

    def _unrepaired_parts(self, cut_sets: kernel.Family) -> Iterator[SeriesPart]:
        event_count = len(self.decomposition.events)
        unrepaired_events = set(self._unrepaired_events)
        for events in series_groups(cut_sets, event_count):
            if not unrepaired_events.issuperset(events):
                continue
            columns = self._columns_of(events)
            if len(events) == len(columns) == 1:
                failures = self._spared_probabilities[0, columns[0]]
                yield SeriesPart(columns, partial(_failure_from_table, failures), 1)
            else:
                work = self.decomposition.compiled.diagram.size + event_count
                yield SeriesPart(columns, partial(self._failure_on_bdd, events, columns), work)

    def _markov_part(self, members: tuple[str, ...]) -> SeriesPart:
        """Return the part that these repaired members form. It solves each distinct plan once."""
        names = self._names_below(members)
        columns = [column for column, name in enumerate(self.candidates.names) if name in names]
        candidate_names = [self.candidates.names[column] for column in columns]

        @cache
        def solve_chain(spare_counts: tuple[int, ...]) -> float:
            self.check_time_limit()
            self.chains_solved += 1
            spares = dict(zip(candidate_names, spare_counts, strict=True))
            chains = Chains(self._subsystem(members, spares), self._most_states)
            return float(repairable_unreliability(chains, members, self._times)[0])

        def failure(plans: Plans) -> Array:
            if not columns:
                return np.full(len(plans), solve_chain(()))
            distinct_plans, positions = np.unique(plans, axis=0, return_inverse=True)
            failures = np.array([solve_chain(tuple(plan)) for plan in distinct_plans.tolist()])
            return failures[positions.ravel()]

        return SeriesPart(columns, failure, _WORK_TO_SOLVE_A_CHAIN)


def _event_probabilities(decomposition: SeriesDecomposition, time: float) -> Array:
    """Return q and p of every event, which must all be known."""
    events = decomposition.events
    probabilities = np.array(evaluator_at(decomposition.model, time).probabilities(events))
    missing = [name for name, q in zip(events, probabilities[0], strict=True) if np.isnan(q)]
    if missing:
        raise UsageError(Message("There is no probability for {events}.", events=Names(missing)))
    return probabilities


def _failure_from_table(failures: Array, plans: Plans) -> Array:
    return failures[plans[:, 0]]
