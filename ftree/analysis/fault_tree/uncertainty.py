"""Uncertainty analysis: samples the uncertain data, and describes the spread of a probability."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

import numpy as np

from ftree.analysis.common.snapshot import Snapshot
from ftree.domain.evaluation.owner import Owner
from ftree.domain.expressions import Operation
from ftree.domain.laws.arrays import Array
from ftree.engines.markov.evaluation import evaluator_at, solve_group
from ftree.messages import LimitError, Message, Names, UsageError

Method = Literal["latin-hypercube", "monte-carlo"]

MOST_SAMPLES = 100_000_000
PERCENTS = (1, 5, 25, 50, 75, 95, 99)

# Trials are made in batches, so that memory stays bounded. Each batch is a separate hypercube.
_LARGEST_BATCH = 50_000
_SMALLEST_BATCH = 100
_MOST_PROBABILITIES_IN_A_BATCH = 5_000_000
# A uniform draw stays inside (0, 1), where every quantile is finite.
_DRAW_RANGE = 1e-300, 1 - 2**-53

_BIN_COUNT = 30
# Samples that differ by less than this share are equal except for rounding, and get one bin.
_ROUNDING_TOLERANCE = 1e-9
# The bins are logarithmic if the largest sample is more than this many times the smallest.
_LOGARITHMIC_RATIO = 20
# A correlation of fewer standard errors than this is noise.
_NOISE_STANDARD_ERRORS = 3


@dataclass(frozen=True)
class Sampling:
    """The plan of an uncertainty analysis."""

    samples: int
    seed: int
    method: Method

    def __post_init__(self) -> None:
        if not (isinstance(self.samples, int) and self.samples >= 2):
            raise UsageError(
                Message(
                    "The number of samples must be a whole number of 2 or more, not {samples}.",
                    samples=self.samples,
                )
            )
        if self.samples > MOST_SAMPLES:
            raise LimitError(Message("The limit on samples is {limit:,}.", limit=MOST_SAMPLES))
        if not (isinstance(self.seed, int) and self.seed >= 0):
            raise UsageError(
                Message("The seed must be a whole number of 0 or more, not {seed}.", seed=self.seed)
            )
        if self.method not in get_args(Method):
            raise UsageError(
                Message(
                    'The sampling method "{method}" is not one of {methods}.',
                    method=str(self.method),
                    methods=Names(get_args(Method)),
                )
            )


class Bin(NamedTuple):
    """One bar of a histogram: the `share` of the samples that lie from `low` to `high`."""

    low: float
    high: float
    share: float


class Driver(NamedTuple):
    """An uncertain value that adds to the spread of the top event's probability.

    Attributes
    ----------
    name : str
        The parameter or event that holds the value. Its second deviate has " #2" added, and so on.
    correlation : float
        Spearman's rank correlation of the value's samples with those of the top event.
    share : float
        The square of the correlation: about how much of the spread the value explains.
    """

    name: str
    correlation: float
    share: float


@dataclass(frozen=True, kw_only=True)
class Uncertainty:
    """The distribution of a probability, estimated from samples.

    Attributes
    ----------
    samples, seed : int
    method : {"latin-hypercube", "monte-carlo"}
    mean, standard_deviation : float
    standard_error : float
        The standard error of the mean for independent trials. A Latin hypercube's is smaller.
    quantiles : dict
        The quantiles by percent: 1, 5, 25, 50, 75, 95 and 99.
    error_factor : float or None
        The 95th percentile divided by the median.
    histogram : tuple of Bin
    drivers : tuple of Driver
        The values that explain the spread, the strongest first.
    clipped : int
        The number of trials in which some value was out of its range, and was clipped.
    """

    samples: int
    seed: int
    method: Method
    mean: float
    standard_error: float
    standard_deviation: float
    quantiles: dict[int, float]
    error_factor: float | None
    histogram: tuple[Bin, ...]
    drivers: tuple[Driver, ...]
    clipped: int


class SampleBatch(NamedTuple):
    """The top event's probability in each trial of one batch, and each driver's correlation."""

    values: Array
    clipped: int
    correlations: dict[str, float]


class _Stream(NamedTuple):
    driver_name: str
    draws: Array


class _UniformDraws:
    """Gives each deviate its uniform draws for one batch.

    They depend only on the seed, the batch, the deviate's owner and its number within that owner.
    So every top event sees the same samples, on whichever machine it is solved.
    """

    def __init__(self, sampling: Sampling, batch_number: int, size: int) -> None:
        self._sampling = sampling
        self._batch_number = batch_number
        self._size = size
        self._deviate_counts: Counter[str] = Counter()
        self.streams: dict[Operation, _Stream] = {}

    def __call__(self, deviate: Operation, owner: Owner) -> Array:
        if deviate not in self.streams:
            self._deviate_counts[owner.seed_key] += 1
            number = self._deviate_counts[owner.seed_key]
            name = owner.name if number == 1 else f"{owner.name} #{number}"
            self.streams[deviate] = _Stream(name, self._draw(f"{owner.seed_key}{number}"))
        return self.streams[deviate].draws

    def _draw(self, stream_key: str) -> Array:
        import hashlib

        stream_number = int.from_bytes(hashlib.sha256(stream_key.encode()).digest()[:16])
        generator = np.random.default_rng([self._sampling.seed, self._batch_number, stream_number])
        draws = generator.random(self._size)
        if self._sampling.method == "latin-hypercube":
            draws = (draws + generator.permutation(self._size)) / self._size
        return np.clip(draws, *_DRAW_RANGE)


def _batch_size(snapshot: Snapshot) -> int:
    event_count = max(len(snapshot.tree.basic_events), 1)
    return max(min(_LARGEST_BATCH, _MOST_PROBABILITIES_IN_A_BATCH // event_count), _SMALLEST_BATCH)


def batch_count(snapshot: Snapshot, sampling: Sampling) -> int:
    """Return the number of batches. The last one may be smaller than the others."""
    size = _batch_size(snapshot)
    return (sampling.samples + size - 1) // size


def sample_batch(
    snapshot: Snapshot,
    events: Sequence[str],
    evaluate: Callable[[Array, Array], Array],
    sampling: Sampling,
    batch_number: int,
) -> SampleBatch:
    """Run one batch of trials.

    `evaluate` takes q and 1 - q, with a row for each event and a column for each trial. It returns
    the top event's probability in each trial.
    """
    from ftree.domain.evaluation.sampler import Sampler

    full_size = _batch_size(snapshot)
    size = min(full_size, sampling.samples - batch_number * full_size)
    sampled_rows, fixed_rows = _sampled_and_fixed_rows(snapshot, events)
    q, p = np.empty((2, len(events), size))
    fixed_events = [events[row] for row in fixed_rows]
    fixed_q, fixed_p = evaluator_at(snapshot.tree, snapshot.time).probabilities(fixed_events)
    q[fixed_rows], p[fixed_rows] = fixed_q[:, None], fixed_p[:, None]

    draws = _UniformDraws(sampling, batch_number, size)
    samplers_by_age: dict[float, Sampler] = {}
    for row in sampled_rows:
        age = snapshot.ages.get(events[row], snapshot.time)
        if age not in samplers_by_age:
            laws = snapshot.laws or snapshot.tree
            samplers_by_age[age] = Sampler(laws, age, size, draws, solve_group)
        q[row], p[row] = samplers_by_age[age].sampled(events[row])
    values = evaluate(q, p)
    is_clipped = np.any([sampler.clipped for sampler in samplers_by_age.values()], axis=0)
    return SampleBatch(values, int(is_clipped.sum()), dict(_rank_correlations(values, draws)))


def _sampled_and_fixed_rows(
    snapshot: Snapshot, events: Sequence[str]
) -> tuple[list[int], list[int]]:
    """Return the positions of the events that are sampled, and those of the other events."""
    if mixed := [name for name in events if np.isnan(snapshot.ages.get(name, 0))]:
        raise UsageError(
            Message(
                "These events cannot be sampled: {events}. Stages or changes give each of them "
                "several uncertain laws in one life.",
                events=Names(mixed),
            )
        )
    laws = snapshot.laws or snapshot.tree
    # An event that has a history but no age keeps the probability that its history gives.
    fixed_by_history: set[str] = set()
    if snapshot.laws:
        fixed_by_history = snapshot.plant.basic_events.keys() - snapshot.ages.keys()
    sampled_rows, fixed_rows = [], []
    for row, name in enumerate(events):
        if name not in fixed_by_history and laws.is_uncertain([name]):
            sampled_rows.append(row)
        else:
            fixed_rows.append(row)
    return sampled_rows, fixed_rows


def _rank_correlations(values: Array, draws: _UniformDraws) -> Iterator[tuple[str, float]]:
    """Yield Spearman's correlation for each deviate. Its uniform draws serve as its ranks."""
    _, positions, counts = np.unique(values, return_inverse=True, return_counts=True)
    if len(counts) < 2:
        return
    # Equal values share their mean rank. The ranks are centred, and scaled to length 1.
    ranks = (np.cumsum(counts) - counts / 2)[positions] - len(values) / 2
    ranks /= np.sqrt(np.einsum("i,i", ranks, ranks))
    for stream in draws.streams.values():
        centred = stream.draws - stream.draws.mean()
        length = np.einsum("i,i", centred, centred) ** 0.5
        yield stream.driver_name, float(np.einsum("i,i", centred, ranks) / length)


def summarize(batches: Sequence[SampleBatch], sampling: Sampling) -> Uncertainty:
    """Return the statistics of all the trials."""
    values = np.concatenate([batch.values for batch in batches])
    quantiles = dict(zip(PERCENTS, np.percentile(values, PERCENTS).tolist(), strict=True))
    low, high = float(values.min()), float(values.max())
    # The values are scaled, so that the squares of tiny probabilities do not underflow.
    deviation = float((values / high).std(ddof=1)) * high if high > low else 0.0
    return Uncertainty(
        samples=sampling.samples,
        seed=sampling.seed,
        method=sampling.method,
        mean=min(max(float(values.mean()), low), high),
        standard_error=deviation / len(values) ** 0.5,
        standard_deviation=deviation,
        quantiles=quantiles,
        error_factor=quantiles[95] / quantiles[50] if quantiles[50] else None,
        histogram=_histogram(values, low, high),
        drivers=_drivers(batches, len(values)),
        clipped=sum(batch.clipped for batch in batches),
    )


def _histogram(values: Array, low: float, high: float) -> tuple[Bin, ...]:
    if not high > low * (1 + _ROUNDING_TOLERANCE):
        return (Bin(low, high, 1.0),)
    if 0 < _LOGARITHMIC_RATIO * low < high:
        edges = np.geomspace(low, high, _BIN_COUNT + 1)
    else:
        edges = np.linspace(low, high, _BIN_COUNT + 1)
    shares = np.histogram(values, edges)[0] / len(values)
    return tuple(map(Bin, edges[:-1].tolist(), edges[1:].tolist(), shares.tolist()))


def _drivers(batches: Sequence[SampleBatch], trial_count: int) -> tuple[Driver, ...]:
    """Average the correlations over the batches, and keep those that are not noise."""
    correlations: dict[str, float] = defaultdict(float)
    for batch in batches:
        for name, correlation in batch.correlations.items():
            correlations[name] += correlation * len(batch.values) / trial_count
    noise = _NOISE_STANDARD_ERRORS / np.sqrt(trial_count)
    drivers = [
        Driver(name, correlation, correlation**2)
        for name, correlation in correlations.items()
        if abs(correlation) > noise
    ]
    return tuple(sorted(drivers, key=lambda driver: -driver.share))
