"""Random plants that mix repair, tests, renewals, changes, standby and common causes.

Their figures come from Markov chains that are written out here, and share no code with ftree.
"""

import itertools
import random
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np
from scipy.linalg import expm

MISSION = 1000.0
BETA = 0.1
NODES, WEIGHTS = np.polynomial.legendre.leggauss(12)


@dataclass(frozen=True)
class Part:
    """`copies` units in cold standby, with one crew. Its state is the number of failed units."""

    name: str
    rate: float
    repair_rate: float = 0.0
    test_interval: float | None = None
    renewed_at: float | None = None
    # From this time, the failure rate is twice as high.
    worse_at: float | None = None
    copies: int = 1

    def generator(self, time):
        rate = self.rate * (2 if self.worse_at and time > self.worse_at else 1)
        rates = rate * np.eye(self.copies + 1, k=1) + self.repair_rate * np.eye(
            self.copies + 1, k=-1
        )
        return rates - np.diag(rates.sum(axis=1))

    def restorations(self):
        tests = np.arange(1, MISSION) * self.test_interval if self.test_interval else []
        return {time for time in (*tests, self.renewed_at) if time and time < MISSION}

    def jump(self, time):
        size = self.copies + 1
        return np.eye(size)[[0] * size] if time in self.restorations() else np.eye(size)

    def law(self):
        rate = f"{self.name}_rate"
        if self.test_interval:
            return f"periodic-test({rate}, {self.test_interval}, {self.test_interval}, t)"
        if self.repair_rate:
            return f"GLM(0, {rate}, {self.repair_rate}, t)"
        return f"exponential({rate}, t)"


@dataclass(frozen=True)
class MaintainedPlant:
    """A coherent tree over single parts, a standby group, and perhaps the pair `x`, `y`."""

    parts: tuple[Part, ...]
    group: Part
    # The law that each member of the common-cause pair has.
    pair: Part | None
    cut_sets: tuple[tuple[str, ...], ...]

    @classmethod
    def random(cls, seed):
        rng = random.Random(seed)

        def part(name):
            maintenance = rng.choice(
                [
                    {},
                    {"repair_rate": rng.choice([0.01, 0.05])},
                    {"test_interval": rng.choice([210, 330])},
                ]
            )
            history = rng.choice([{}, {}, {"renewed_at": 700}, {"worse_at": 400}])
            if "test_interval" in maintenance:
                # A renewal would start the calendar of the tests again.
                history.pop("renewed_at", None)
            return Part(name, rng.uniform(1e-4, 8e-4), **maintenance, **history)

        parts = tuple(map(part, "abc"))
        group = Part("trains", rng.uniform(5e-4, 2e-3), rng.choice([0, 0.02]), copies=2)
        pair = (
            Part("pair", 3e-4, rng.choice([0, 0.02]), renewed_at=rng.choice([None, 700]))
            if seed % 3 == 0
            else None
        )
        names = ["a", "b", "c", "trains"]
        rng.shuffle(names)
        cut = rng.randint(1, 2)
        cut_sets = [names[:cut], names[cut:], rng.sample(names, 2)]
        if pair:
            cut_sets.append(["x", "y"])
        return cls(parts, group, pair, tuple(map(tuple, cut_sets)))

    def with_each_part(self, change):
        return replace(self, parts=tuple(map(change, self.parts)), group=change(self.group))

    def files(self):
        """Return the text of each file of the model, by its name."""
        lines = ["stop = " + " | ".join(" & ".join(names) for names in self.cut_sets)]
        lines.append(f'@model plant mission-time="{MISSION} h"')
        for part in self.parts:
            lines += [f"parameter {part.name}_rate = {part.rate}", f"P({part.name}) = {part.law()}"]
        for part in self.parts:
            if part.renewed_at:
                lines.append(
                    f'@change renew_{part.name} at="{part.renewed_at} h", renew="{part.name}"'
                )
            if part.worse_at:
                lines.append(f'@change wear_{part.name} at="{part.worse_at} h"')
                lines.append(f"@set parameter {part.name}_rate = {2 * part.rate}")
        if self.pair and self.pair.renewed_at:
            lines.append(f'@change renew_pair at="{self.pair.renewed_at} h", renew="x, y"')
        files = {"tree.eq": "\n".join(lines), "group.toml": self._group_file()}
        if self.pair:
            files["pair.xml"] = self._pair_file()
        return files

    def _group_file(self):
        group = self.group
        members = [f"train{number}" for number in range(group.copies)]
        repair = f", repair_rate = {group.repair_rate}" if group.repair_rate else ""
        elements = [f"{name} = {{ failure_rate = {group.rate}{repair} }}" for name in members]
        block = ["[blocks.trains]", f"parallel = {members}", "standby = 0.0"]
        if group.repair_rate:
            block.append("crews = 1")
        return "\n".join(["[elements]", *elements, *block])

    def _pair_file(self):
        values = "".join(
            f'<float value="{value}"/>' for value in (0, self.pair.rate, self.pair.repair_rate)
        )
        return (
            '<opsa-mef><define-CCF-group name="pair" model="beta-factor"><members>'
            '<basic-event name="x"/><basic-event name="y"/></members>'
            f"<distribution><GLM>{values}<system-mission-time/></GLM></distribution>"
            f'<factor level="2"><float value="{BETA}"/></factor></define-CCF-group></opsa-mef>'
        )

    def _intervals(self):
        parts = [*self.parts, *filter(None, [self.pair])]
        times = {time for part in parts for time in (*part.restorations(), part.worse_at) if time}
        # The even steps keep the quadrature exact where a quick repair bends the curve.
        return itertools.pairwise(sorted({*times, *np.linspace(0, MISSION, 9)}))

    def _is_down(self, failed):
        return any(failed.issuperset(names) for names in self.cut_sets)

    def _top_probability(self, q):
        """Sum over all the states of the parts. The pair is a cut set of its own."""
        names = [part.name for part in (*self.parts, self.group)]
        total = 0.0
        for states in itertools.product([False, True], repeat=len(names)):
            if self._is_down(set(itertools.compress(names, states))):
                total += np.prod(
                    [
                        q[name] if down else 1 - q[name]
                        for name, down in zip(names, states, strict=True)
                    ],
                    axis=0,
                )
        if self.pair:
            total = 1 - (1 - total) * (1 - BETA * q["pair"]) * (1 - ((1 - BETA) * q["pair"]) ** 2)
        return total

    def unavailabilities(self):
        """Return Q at the end of the mission, and its mean over the mission."""
        parts = [*self.parts, self.group, *filter(None, [self.pair])]
        states = {part.name: np.eye(part.copies + 1)[0] for part in parts}
        downtime = 0.0
        for start, end in self._intervals():
            steps = (end - start) * np.append((NODES + 1) / 2, 1)
            q = {}
            for part in parts:
                transitions = expm(steps[:, None, None] * part.generator((start + end) / 2))
                path = states[part.name] @ part.jump(start) @ transitions
                states[part.name], q[part.name] = path[-1], path[:, -1]
            top = self._top_probability(q)
            downtime += (end - start) / 2 * WEIGHTS @ top[:-1]
        return top[-1], downtime / MISSION

    def unreliability(self):
        """Return F at the end of the mission, from the joint chain. It has no common cause."""
        assert self.pair is None
        parts = [*self.parts, self.group]
        all_states = itertools.product(*(range(part.copies + 1) for part in parts))
        is_up = np.array(
            [
                not self._is_down(
                    {
                        part.name
                        for part, failed in zip(parts, counts, strict=True)
                        if failed == part.copies
                    }
                )
                for counts in all_states
            ]
        )
        state = np.eye(len(is_up))[0, is_up]
        for start, end in self._intervals():
            generator = reduce(
                _kronecker_sum, [part.generator((start + end) / 2) for part in parts]
            )
            jump = reduce(np.kron, [part.jump(start) for part in parts])
            state = state @ jump[is_up][:, is_up] @ expm((end - start) * generator[is_up][:, is_up])
        return 1 - state.sum()


def _kronecker_sum(first, second):
    return np.kron(first, np.eye(len(second))) + np.kron(np.eye(len(first)), second)
