"""The stages whose failure each basic event can take part in."""

from collections import defaultdict

from ftree.domain.evaluation.configurations import Configuration
from ftree.domain.model import Model
from ftree.engines.boolean.compile import compile_tops
from ftree.engines.boolean.limits import Limits


def stages_of_events(model: Model, resources: Limits) -> dict[str, tuple[str, ...]] | None:
    """For each event, the stages in whose minimal cut sets it appears. None without stages."""
    if not model.stages:
        return None
    plant = Configuration(model)
    members: dict[tuple[Model, str], list[str]] = {}
    stages: dict[str, dict[str, None]] = defaultdict(dict)
    for stage in model.stages:
        form = plant.in_stage(stage)
        for top in model.tops_of(stage):
            if (form, top) not in members:
                compiled = compile_tops(form, [top], form.basic_events_below([top]), resources)
                support = compiled.diagram.minimal_sets(compiled.roots[0], False).support()
                members[form, top] = [compiled.events[element >> 1] for element in support]
            for name in members[form, top]:
                stages[name][stage.name] = None
    return {name: tuple(names) for name, names in stages.items()}
