"""The mean over a year of a tree with 500 tested events. The target is 5 s and 500 MB."""

import json
import random
import resource
import tempfile
from pathlib import Path

from measure import FTREE, measure

EVENTS = 500


def tree(is_staggered, is_repaired):
    """Return 100 trains of five parts, any two neighbours of which fail the plant."""
    generator, trains = random.Random(0), EVENTS // 5
    yield "top = " + " + ".join(f"t{train} * t{train + 1}" for train in range(trains - 1))
    for train in range(trains):
        yield f"t{train} = " + " + ".join(f"e{5 * train + part}" for part in range(5))
    for event in range(EVENTS):
        interval = generator.choice([730, 2190, 4380, 8760])
        first = generator.uniform(1, interval) if is_staggered else interval
        rates = f"{generator.uniform(1e-7, 2e-6):.4g}" + (", 0.125" if is_repaired else "")
        yield f"P(e{event}) = periodic-test({rates}, {interval}, {first:.2f}, t)"


def cpu_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main():
    cases = {
        "tested together": (False, False),
        "staggered": (True, False),
        "staggered, with repair": (True, True),
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "tested.eq"
        for name, case in cases.items():
            path.write_text("\n".join(tree(*case)), encoding="utf-8")
            for title, options in (("mean", ()), ("ranked by the mean", ("--measure", "mean"))):
                start = cpu_seconds()
                run = measure(FTREE, "analyze", path, *options, "--format", "json")
                mean = json.loads(run.output)["results"][0]["mean_probability"]
                cost = f"{cpu_seconds() - start:6.2f} s of CPU{run.megabytes:6.0f} MB"
                print(f"{name:24}{title:20}{cost}  {mean:.10g}")


if __name__ == "__main__":
    main()
