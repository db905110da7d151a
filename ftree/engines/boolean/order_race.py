"""Builds the BDD of one module, by a race between several variable orders.

No order is best for every module, so several are tried at once. Work is counted in pairs of nodes
visited. That count bounds the number of nodes made, and it is the same on every machine.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

from ftree import kernel
from ftree.engines.logic.modules import Module
from ftree.engines.logic.orders import ORDERS, Shape
from ftree.messages import Message

from .limits import Limits, TooMuchWorkError

UNLIMITED_WORK = 2**63

# The first order may do this much work before the other orders are even computed.
_HEAD_START = 300_000
_HEAD_START_PER_ARGUMENT = 30
_LEADER_COUNT = 2
# The other orders get this many times less work than the leaders. They are not stopped, because
# progress only hints at the winner.
_HANDICAP = 6

_BuilderFactory = Callable[[Sequence[int]], kernel.Builder]


class CostLimit(NamedTuple):
    """The cost of each input, and the largest sum of costs for which a diagram must be right.

    The kernel's bdd.hpp describes such a truncated diagram.
    """

    costs: Sequence[float]
    limit: float


def build_module(
    module: Module,
    input_edges: list[int],
    limits: Limits,
    most_work: int = UNLIMITED_WORK,
    cost_limit: CostLimit | None = None,
) -> kernel.Builder:
    """Return a builder that has finished the module, or raise TooMuchWorkError."""

    def new_builder(order: Sequence[int]) -> kernel.Builder:
        builder = kernel.Builder(input_edges, order, module.gates, module.outputs, limits.budget)
        if cost_limit:
            builder.truncate(*cost_limit)
        return builder

    if len(module.gates) <= 1:
        # One gate is symmetric in its inputs, so all orders are equally good.
        return _run_alone(new_builder(range(len(input_edges))), most_work)
    shape = Shape(module)
    standings = [ORDERS[0](shape)]
    with suppress(kernel.OutOfMemory):
        return _race(shape, standings, new_builder, limits, most_work)
    # The orders did not fit in memory side by side, but a leader may fit alone.
    with suppress(kernel.OutOfMemory):
        return _run_alone(new_builder(standings[0]), most_work)
    runner_up = standings[1] if len(standings) > 1 else ORDERS[1](shape)
    return _run_alone(new_builder(runner_up), most_work)


def _run_alone(builder: kernel.Builder, most_work: int) -> kernel.Builder:
    if not builder.run(most_work, kernel.FinishLine()):
        raise TooMuchWorkError
    return builder


def _race(
    shape: Shape,
    standings: list[list[int]],
    new_builder: _BuilderFactory,
    limits: Limits,
    most_work: int,
) -> kernel.Builder:
    """Run the orders in rounds, and double the work limit in each, until an order finishes.

    The finisher with the least work wins, so the winner depends on neither timing nor cores.
    `standings` comes with the first order only. After each round it holds all the orders, the
    leaders first, so that the caller can use them if the race runs out of memory.
    """
    work_limit = _HEAD_START + _HEAD_START_PER_ARGUMENT * sum(map(len, shape.children))
    finish_line = kernel.FinishLine()
    builders = [new_builder(standings[0])]
    if builders[0].run(work_limit, finish_line):
        return builders[0]
    if work_limit >= most_work:
        raise TooMuchWorkError
    from concurrent.futures import ThreadPoolExecutor

    all_orders = [standings[0], *(find_order(shape) for find_order in ORDERS[1:])]
    orders = list(dict.fromkeys(map(tuple, all_orders)))
    builders += map(new_builder, orders[1:])
    allowances = [work_limit] * len(builders)
    with ThreadPoolExecutor(limits.jobs) as pool:
        while True:
            runs = [
                pool.submit(builder.run, allowance, finish_line)
                for builder, allowance in zip(builders, allowances, strict=True)
            ]
            try:
                finishers = [
                    builder for builder, run in zip(builders, runs, strict=True) if run.result()
                ]
                if not finishers and work_limit >= most_work:
                    raise TooMuchWorkError
            except BaseException:
                finish_line.stop()
                # The exception keeps this frame alive, and the next attempt needs the memory.
                runs.clear()
                builders.clear()
                raise
            if finishers:
                return min(finishers, key=lambda builder: builder.work)
            work_limit = min(2 * work_limit, most_work)
            ranking = sorted(range(len(builders)), key=lambda index: -builders[index].gates_done)
            standings[:] = [list(orders[index]) for index in ranking]
            allowances = [work_limit // _HANDICAP] * len(builders)
            for leader in ranking[:_LEADER_COUNT]:
                allowances[leader] = work_limit
            _tell_progress(builders[ranking[0]].gates_done, len(shape.gates), limits)


def _tell_progress(gates_done: int, gate_count: int, limits: Limits) -> None:
    limits.tell(
        Message(
            "Gates: {done:,} of {total:,}. Memory: {megabytes:,} MB",
            done=gates_done,
            total=gate_count,
            megabytes=limits.budget.used >> 20,
        )
    )
