"""How time and memory grow on generated trees: deep, wide, and deep with a shared event."""

import json
import random
import tempfile
from pathlib import Path

from measure import FTREE, measure


def chain(size, connectives, extra=""):
    for i in range(size - 1):
        kind = connectives[i % len(connectives)]
        leaf = f'<basic-event name="e{i}"/>'
        leaf = f"<and>{leaf}{extra}</and>" if extra and kind == "or" else leaf
        formula = f'<{kind}>{leaf}<gate name="g{i + 1}"/></{kind}>'
        yield f'<define-gate name="g{i}">{formula}</define-gate>'
    yield f'<define-gate name="g{size - 1}"><basic-event name="e{size - 1}"/></define-gate>'


def wide(size, start, end):
    inputs = "\n".join(f'<basic-event name="e{i}"/>' for i in range(size))
    yield f'<define-gate name="top">{start}{inputs}{end}</define-gate>'


def plant(size):
    """Units of three trains, any two of which stop it. Neighbours share their power supplies."""
    rng, units = random.Random(size), size // 20

    def events(numbers):
        return "".join(f'<basic-event name="e{number}"/>' for number in numbers)

    for unit in range(units):
        near = [20 * (unit // 5 * 5 + i) + j for i in range(5) for j in (18, 19)]
        train_events = [
            [*range(20 * unit + 6 * i, 20 * unit + 6 * i + 6), 20 * unit + 18 + i % 2]
            for i in range(3)
        ]
        trains = "".join(f"<or>{events({*part, rng.choice(near)})}</or>" for part in train_events)
        yield f'<define-gate name="g{unit}"><atleast min="2">{trains}</atleast></define-gate>'
    inputs = "".join(f'<gate name="g{unit}"/>' for unit in range(units))
    yield f'<define-gate name="top"><or>{inputs}</or></define-gate>'


SHAPES = {
    "plant of voting units": plant,
    "chain of OR gates": lambda n: chain(n, ["or"]),
    "chain of AND and OR gates": lambda n: chain(n, ["or", "and"]),
    "the same, one event shared": lambda n: chain(n, ["or", "and"], f'<event name="e{n - 1}"/>'),
    "one OR gate": lambda n: wide(n, "<or>", "</or>"),
    "one 3-of-n gate": lambda n: wide(n, '<atleast min="3">', "</atleast>"),
}


def main():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "tree.xml"
        for name, shape in SHAPES.items():
            print(f"{name:28}", end="")
            for size in (1000, 10_000, 100_000):
                events = (
                    f'<define-basic-event name="e{i}"><float value="1e-6"/></define-basic-event>'
                    for i in range(size)
                )
                path.write_text("\n".join(["<opsa-mef>", *shape(size), *events, "</opsa-mef>"]))
                run = measure(FTREE, "analyze", path, "--format", "json")
                assert len(json.loads(run.output)["results"][0]["importance"]) == size
                print(f"{size:9,}:{run.seconds:6.2f} s{run.megabytes:5.0f} MB", end="", flush=True)
            print()


if __name__ == "__main__":
    main()
