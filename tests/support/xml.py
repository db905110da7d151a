"""Short ways to write Open-PSA XML in a test. Each function returns a string."""

import re

TIME = "<system-mission-time/>"


def tag(name, *arguments):
    """Return an element. `name` may include attributes, and each argument is XML or a number."""
    inner = "".join(
        argument if isinstance(argument, str) else f'<float value="{argument!r}"/>'
        for argument in arguments
    )
    return f"<{name}>{inner}</{name.split()[0]}>"


def ref(*names):
    """Return a reference to each of the named events."""
    return "".join(f'<event name="{name}"/>' for name in names)


def use(name):
    """Return a reference to a parameter."""
    return f'<parameter name="{name}"/>'


def gate(name, *content):
    return tag(f'define-gate name="{name}"', *content)


def event(name, *content):
    return tag(f'define-basic-event name="{name}"', *content)


def parameter(name, value, unit=None):
    unit_attribute = f' unit="{unit}"' if unit else ""
    return tag(f'define-parameter name="{name}"{unit_attribute}', value)


def attributes(**values):
    """Return a list of attributes. An underscore in a name stands for a hyphen."""
    elements = (
        f'<attribute name="{name.replace("_", "-")}" value="{value}"/>'
        for name, value in values.items()
    )
    return tag("attributes", *elements)


def phase(name, fraction, top, *instructions):
    start = f'define-phase name="{name}" time-fraction="{fraction}"'
    return tag(start, attributes(top=top) if top else "", *instructions)


def alignment(*phases, **values):
    return tag('define-alignment name="cycle"', attributes(**values), *phases)


def rule(name, *instructions, **values):
    """Return a rule with the attributes in `values`. A rule with `at` is a change."""
    return tag(f'define-rule name="{name}"', attributes(**values), *(instructions or ["<block/>"]))


def setting(kind, name, value):
    return tag(f'set-{kind} name="{name}"', value)


def document(*lines):
    """Return a whole file. The first of `lines` is line 2 of the file."""
    return "<opsa-mef>\n" + "\n".join(lines) + "\n</opsa-mef>\n"


def tree(*lines):
    """Return a whole file with the lines inside a fault tree, as the schema requires."""
    body = "\n".join(lines)
    return f'<opsa-mef><define-fault-tree name="t">\n{body}\n</define-fault-tree></opsa-mef>\n'


def named(kind, name, *content):
    return tag(f'{kind} name="{name}"', *content)


def fork(functional_event, **paths):
    """Return a fork. `paths` maps each state to the content of its path."""
    inner = (tag(f'path state="{state}"', content) for state, content in paths.items())
    return tag(f'fork functional-event="{functional_event}"', *inner)


def collect(value):
    """Collect an event or its negation as a formula, and anything else as an expression."""
    is_formula = isinstance(value, str) and value.startswith(("<event", "<not><event"))
    return tag("collect-formula" if is_formula else "collect-expression", value)


def system(name, ok, failed):
    """Return a fork on the named gate or event. `ok` and `failed` continue its two paths."""
    return fork(name, ok=collect(tag("not", ref(name))) + ok, failed=collect(ref(name)) + failed)


def end(name):
    """Return a reference to a sequence, which ends a path."""
    return named("sequence", name)


def event_tree(name, start, *definitions):
    """Return an event tree that also defines the functional events and sequences that it uses."""
    body = start + "".join(definitions)
    events = dict.fromkeys(re.findall('functional-event="([^"]*)"', body))
    ends = dict.fromkeys(re.findall('<sequence name="([^"]*)"', body))
    implied = [named("define-functional-event", functional_event) for functional_event in events]
    for sequence in ends:
        if f'define-sequence name="{sequence}"' not in body:
            implied.append(named("define-sequence", sequence))
    return named("define-event-tree", name, *implied, *definitions, tag("initial-state", start))


def initiating(name, tree, *source):
    return tag(f'define-initiating-event name="{name}" event-tree="{tree}"', *source)


def group(name, model, members, total, factors):
    """Return a common-cause group. `factors` maps levels to factors."""
    factor_elements = (tag(f'factor level="{level}"', value) for level, value in factors.items())
    member_list = tag("members", *(named("basic-event", member) for member in members))
    return tag(
        f'define-CCF-group name="{name}" model="{model}"',
        member_list,
        tag("distribution", total),
        tag("factors", *factor_elements),
    )
