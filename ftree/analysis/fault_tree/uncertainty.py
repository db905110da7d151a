"""How the uncertainty in the data spreads to a top event's probability."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

import numpy as np

from ftree.analysis.common.snapshot import Snapshot
from ftree.domain.expressions import Operation
from ftree.domain.laws.unavailability import Array
from ftree.domain.names import quoted
from ftree.engines.markov.evaluation import evaluator_at, solve_group
from ftree.messages import LimitError, UsageError

Method = Literal["latin-hypercube", "monte-carlo"]

MOST_SAMPLES = 100_000_000
PERCENTS = (1, 5, 25, 50, 75, 95, 99)
# Trials are made in blocks, each a hypercube of its own, so that memory stays bounded.
_BLOCK = 50_000
_MOST_NUMBERS = 5_000_000
_BINS = 30


@dataclass(frozen=True)
class Sampling:
    samples: int
    seed: int
    method: Method

    def __post_init__(self) -> None:
        if not (isinstance(self.samples, int) and self.samples >= 2):
            raise UsageError(f"the number of samples must be 2, 3, 4, ..., not {self.samples}")
        if self.samples > MOST_SAMPLES:
            raise LimitError(f"the limit on samples is {MOST_SAMPLES:,}")
        if not (isinstance(self.seed, int) and self.seed >= 0):
            raise UsageError(f"the seed must be 0, 1, 2, ..., not {self.seed}")
        if self.method not in get_args(Method):
            raise UsageError(f'"{self.method}" is not one of {quoted(get_args(Method))}')


class Bin(NamedTuple):
    low: float
    high: float
    share: float


class Driver(NamedTuple):
    """An uncertain value, named after the parameter or event that holds it.

    `correlation` is Spearman's, of its samples with the top event's. `share` is its square: about
    how much of the spread it explains.
    """

    name: str
    correlation: float
    share: float


@dataclass(frozen=True, kw_only=True)
class Uncertainty:
    """The distribution of a probability, estimated from samples."""

    samples: int
    seed: int
    method: Method
    mean: float
    # Of the mean, as for independent trials. A Latin hypercube's is smaller.
    standard_error: float
    standard_deviation: float
    # By percent.
    quantiles: dict[int, float]
    # The 95th percentile over the median.
    error_factor: float | None
    histogram: tuple[Bin, ...]
    drivers: tuple[Driver, ...]
    # The trials in which some value was out of its range, and was clipped.
    clipped: int


class _Draws:
    """Each deviate's stream depends only on the seed and its name, so every top sees the same."""

    def __init__(self, sampling: Sampling, block: int, size: int) -> None:
        self._sampling, self._block, self._size = sampling, block, size
        self._owners: Counter[str] = Counter()
        self.made: dict[Operation, tuple[str, Array]] = {}

    def __call__(self, deviate: Operation, owner: str) -> Array:
        import hashlib

        if deviate not in self.made:
            self._owners[owner] += 1
            name = owner.partition('"')[2][:-1] + f" #{self._owners[owner]}" * (
                self._owners[owner] > 1
            )
            key = int.from_bytes(
                hashlib.sha256(f"{owner}{self._owners[owner]}".encode()).digest()[:16]
            )
            random = np.random.default_rng([self._sampling.seed, self._block, key])
            draws = random.random(self._size)
            if self._sampling.method == "latin-hypercube":
                draws = (draws + random.permutation(self._size)) / self._size
            self.made[deviate] = name, np.clip(draws, 1e-300, 1 - 2**-53)
        return self.made[deviate][1]


class Block(NamedTuple):
    values: Array
    clipped: int
    correlations: dict[str, float]


def _block_size(moment: Snapshot) -> int:
    return max(min(_BLOCK, _MOST_NUMBERS // max(len(moment.tree.basic_events), 1)), 100)


def block_count(moment: Snapshot, sampling: Sampling) -> int:
    return -(-sampling.samples // _block_size(moment))


def sample_block(
    moment: Snapshot,
    events: Sequence[str],
    evaluate: Callable[[Array, Array], Array],
    sampling: Sampling,
    block: int,
) -> Block:
    """`evaluate` takes the events' two chances in each trial to the top event's probability."""
    from ftree.domain.evaluation.sampler import Sampler

    laws = moment.laws or moment.tree
    if lost := [name for name in events if np.isnan(moment.ages.get(name, 0))]:
        raise UsageError(
            f"cannot sample {quoted(lost)}: stages or changes give it several uncertain laws in "
            "one life"
        )
    frozen = (
        laws.basic_events.keys() & moment.plant.basic_events.keys() - moment.ages.keys()
        if moment.laws
        else ()
    )
    size = min(_block_size(moment), sampling.samples - block * _block_size(moment))
    uncertain = [name not in frozen and laws.is_uncertain([name]) for name in events]
    fixed = [row for row, own in enumerate(uncertain) if not own]
    chances, draws = np.empty((2, len(events), size)), _Draws(sampling, block, size)
    point = evaluator_at(moment.tree, moment.time).probabilities([events[row] for row in fixed])
    chances[:, fixed] = np.array(point)[:, :, None]
    samplers: dict[float, Sampler] = {}
    for row in np.flatnonzero(uncertain).tolist():
        age = moment.ages.get(events[row], moment.time)
        if age not in samplers:
            samplers[age] = Sampler(laws, age, size, draws, solve_group)
        chances[0, row], chances[1, row] = samplers[age].sampled(events[row])
    values = evaluate(chances[0], chances[1])
    clipped = int(np.any([sampler.clipped for sampler in samplers.values()], axis=0).sum())
    return Block(values, clipped, dict(_correlations(values, draws)))


def _correlations(values: Array, draws: _Draws) -> Iterator[tuple[str, float]]:
    _, places, counts = np.unique(values, return_inverse=True, return_counts=True)
    if len(counts) < 2:
        return
    ranks = (np.cumsum(counts) - counts / 2)[places] - len(values) / 2
    ranks /= np.sqrt(np.einsum("i,i", ranks, ranks))
    for name, own in draws.made.values():
        centred = own - own.mean()
        yield (
            name,
            float(np.einsum("i,i", centred, ranks) / np.einsum("i,i", centred, centred) ** 0.5),
        )


def summary(blocks: Sequence[Block], sampling: Sampling) -> Uncertainty:
    values = np.concatenate([block.values for block in blocks])
    correlations: dict[str, float] = defaultdict(float)
    for block in blocks:
        for name, own in block.correlations.items():
            correlations[name] += own * len(block.values) / len(values)
    quantiles = dict(zip(PERCENTS, np.percentile(values, PERCENTS).tolist(), strict=True))
    low, high = float(values.min()), float(values.max())
    # Scaled, so that the squares of tiny probabilities do not vanish.
    deviation = float((values / high).std(ddof=1)) * high if high > low else 0.0
    edges = np.array([low, high])
    if high > low * (1 + 1e-9):
        edges = (np.geomspace if 0 < 20 * low < high else np.linspace)(low, high, _BINS + 1)
    shares = np.histogram(values, edges)[0] / len(values) if len(edges) > 2 else np.ones(1)
    # Below three standard errors a correlation is noise.
    noise = 3 / np.sqrt(len(values))
    drivers = [Driver(name, own, own**2) for name, own in correlations.items() if abs(own) > noise]
    return Uncertainty(
        samples=sampling.samples,
        seed=sampling.seed,
        method=sampling.method,
        mean=min(max(float(values.mean()), low), high),
        standard_error=deviation / len(values) ** 0.5,
        standard_deviation=deviation,
        quantiles=quantiles,
        error_factor=quantiles[95] / quantiles[50] if quantiles[50] else None,
        histogram=tuple(map(Bin, edges[:-1].tolist(), edges[1:].tolist(), shares.tolist())),
        drivers=tuple(sorted(drivers, key=lambda driver: -driver.share)),
        clipped=sum(block.clipped for block in blocks),
    )
