"""Writes system files from plain data, and makes random systems."""

import json
import random


def _toml_value(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(_toml_pairs(value)) + " }"
    return json.dumps(value, ensure_ascii=False)


def _toml_pairs(table):
    return [f"{key} = {_toml_value(value)}" for key, value in table.items()]


def toml(elements, blocks, **settings):
    """Return the text of a system file."""
    lines = [
        *_toml_pairs(settings),
        "[elements]",
        *_toml_pairs(elements),
        "[blocks]",
        *_toml_pairs(blocks),
    ]
    return "\n".join(lines) + "\n"


def unit(failure_rate, repair_rate=None, **other_keys):
    """Return the table of an element with constant rates."""
    element = {"failure_rate": failure_rate}
    if repair_rate:
        element["repair_rate"] = repair_rate
    return element | other_keys


def erlang(shape, rate):
    """Return the table of an Erlang law."""
    return {"law": "erlang", "shape": shape, "rate": rate}


def random_plant(seed, phases=False, load=0.1, groups=(2, 3), sizes=(1, 2, 2, 3)):
    """Return the elements and blocks of groups in series, each with its own spares and crews.

    `load` is about the failure rate over the repair rate. The number of groups is chosen from
    `groups`, and the size of each from `sizes`. With `phases`, the laws have up to three phases.
    """
    generator = random.Random(seed)
    elements, blocks = {}, {}

    def random_law(rate):
        shape = generator.choice([1, 2, 3]) if phases else 1
        return erlang(shape, shape * rate * generator.uniform(0.3, 3))

    for group in range(generator.choice(groups)):
        names = [f"e{group}{number}" for number in range(generator.choice(sizes))]
        repair_rate = 10 ** generator.uniform(-0.7, 0.7)
        for name in names:
            # About half of the elements are identical to the one before.
            if name == names[0] or generator.random() < 0.5:
                laws = {"life": random_law(load * repair_rate), "repair": random_law(repair_rate)}
            elements[name] = laws
        block = {
            "parallel": names,
            "need": generator.choice([1, generator.randint(1, len(names))]),
            "crews": generator.randint(1, len(names)),
            "priority": generator.choice(["first-come", "last-come"]),
        }
        if block["need"] < len(names):
            block["standby"] = generator.choice([0, 0.3, 1])
        blocks[f"g{group}"] = block
    return elements, {**blocks, "plant": {"series": list(blocks)}}


def random_structure(seed, repeats, size=7, rates=False):
    """Return the elements and blocks of nested m-out-of-n blocks.

    With `repeats`, some elements are used in two places. With `rates`, the elements have failure
    rates instead of fixed reliabilities.
    """
    generator = random.Random(seed)

    def random_element():
        if rates:
            element = unit(generator.uniform(1e-6, 8e-5))
        else:
            element = {"reliability": generator.uniform(0.5, 1)}
        return element | {"cost": generator.choice([1, 2, 2.5, 4]), "mass": generator.randint(1, 5)}

    elements = {f"e{number}": random_element() for number in range(size)}
    blocks = {}
    unused = list(elements)
    while len(unused) > 1:
        count = min(generator.randint(2, 4), len(unused))
        members = [unused.pop(generator.randrange(len(unused))) for _ in range(count)]
        repeated = generator.choice(list(elements))
        if repeats and generator.random() < 0.6:
            members.append(repeated)
        need = generator.choice([1, len(members), len(members), generator.randint(1, len(members))])
        name = f"b{len(blocks)}"
        blocks[name] = {"parallel": members, "need": need}
        unused.append(name)
    return elements, blocks
