"""Synthetic journals from known laws. Run as a script, it prints models/coke-journal.csv."""

import math
import random
from datetime import datetime, timedelta

START = datetime(2023, 1, 1)
HOURS = 1096 * 24
CAUSES = ("carbon build-up", "wear", "thermal distortion", "impact by a machine", "corrosion")
# Each element's Weibull shape and scale, and its median downtime, in hours. All are invented.
LAWS = {
    "A1": (1.5, 3300, 2),
    "A3": (2.8, 14_000, 5),
    "A5": (1.0, 20_000, 3),
    "A8": (0.8, 45_000, 4),
    "P1": (2.2, 30_000, 30),
    "P4": (1.0, 60_000, 16),
    "P7": (1.0, 400_000, 48),
}
HEADING = """A failure journal of a 65-oven battery (synthetic)
Note;The journal is synthetic: a seeded script made it from known laws, and it is illustrative.
Period;01.01.2023;31.12.2025
Units;65

Date;Oven;Element;Cause;Failed;Downtime, h"""


def records(laws, units, seed, age):
    """Yield the time, unit, element, cause, failure flag and downtime of each record.

    The units are new `age` hours before the journal starts. One unit in ten also has a defect
    without failure.
    """
    rng = random.Random(seed)
    for index, (name, (shape, scale, median_downtime)) in enumerate(laws.items()):
        weights = [1 / (1 + (cause - index) % len(CAUSES)) for cause in range(len(CAUSES))]
        for unit in range(1, units + 1):
            now = -age
            while (now := now + 0.1 + rng.weibullvariate(scale, shape)) < HOURS:
                downtime = round(rng.lognormvariate(math.log(median_downtime), 0.5) + 0.1, 1)
                if now > 0:
                    yield now, unit, name, rng.choices(CAUSES, weights)[0], 1, downtime
                now += downtime
            if rng.random() < 0.1:
                yield rng.uniform(0, HOURS), unit, name, rng.choice(CAUSES), 0, 0


def journal(laws=LAWS, units=65, seed=1, age=0.0):
    """Return the text of a dated journal, with its heading."""
    rows = (
        ";".join([f"{START + timedelta(hours=time):%d.%m.%Y %H:%M}", *map(str, rest)])
        for time, *rest in sorted(records(laws, units, seed, age))
    )
    return "\n".join([HEADING.replace("65", str(units)), *rows, ""])


if __name__ == "__main__":
    print(journal(), end="")
