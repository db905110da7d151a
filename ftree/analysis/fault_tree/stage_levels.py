"""The level of each basic event: the stages whose failure it can help to cause."""

from collections import defaultdict

from ftree.domain.evaluation.configurations import Configuration
from ftree.domain.model import Model
from ftree.engines.boolean.compile import compile_tops
from ftree.engines.boolean.limits import Limits


def stages_of_events(model: Model, limits: Limits) -> dict[str, tuple[str, ...]] | None:
    """Return for each event the stages whose minimal cut sets hold it, or None without stages."""
    if not model.stages:
        return None
    configuration = Configuration(model)
    # Stages often have the same model and the same top gate, which is then solved only once.
    events_by_tree: dict[tuple[Model, str], list[str]] = {}
    stages_by_event: dict[str, list[str]] = defaultdict(list)
    for stage in model.stages:
        stage_model = configuration.in_stage(stage)
        for top in model.tops_of(stage):
            if (stage_model, top) not in events_by_tree:
                events_by_tree[stage_model, top] = _events_in_cut_sets(stage_model, top, limits)
            for event in events_by_tree[stage_model, top]:
                stages_by_event[event].append(stage.name)
    return {event: tuple(dict.fromkeys(stages)) for event, stages in stages_by_event.items()}


def _events_in_cut_sets(model: Model, top: str, limits: Limits) -> list[str]:
    compiled = compile_tops(model, [top], model.basic_events_below([top]), limits)
    cut_sets = compiled.diagram.minimal_sets(compiled.roots[0], False)
    return [compiled.events[element >> 1] for element in cut_sets.support()]
