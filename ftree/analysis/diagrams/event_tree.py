"""What the diagram of an event tree shows."""

from collections import Counter

from ftree.analysis.fault_tree.results import Analysis

from .drawing import Drawing, EventTreePath, Section


def event_trees_of(analysis: Analysis) -> Drawing | None:
    """Return the paths that end in the sequences of an analysis, or None if it has no sequence."""
    results = {result.target.key: result for result in analysis if result.kind == "sequence"}
    scenarios, sections = analysis.model.scenarios, []
    labels = {
        name: label
        for tree in scenarios.trees.values()
        for name, label in tree.functional_events.items()
    }
    for initiating_event, tree_name, all_paths in analysis.snapshot.outlines:
        tree, start = scenarios.trees[tree_name], initiating_event or tree_name
        path_counts = Counter(path.sequence.name for path in all_paths)
        paths = [
            EventTreePath(path.states, results[key], path_counts[path.sequence.name] > 1)
            for path in all_paths
            if (key := f"{start}:{path.sequence.name}") in results
        ]
        if not paths:
            continue
        passed = {name for path in paths for name, _ in path.forks}
        # The functional events of linked trees follow the tree's own.
        column_order = dict.fromkeys([*tree.functional_events, *labels])
        columns = [(name, labels[name]) for name in column_order if name in passed]
        label = scenarios.initiating_events[start].label if initiating_event else tree.label
        sections.append(Section(f"{start}: {label}" if label else start, [], paths, columns))
    if not sections:
        return None
    return Drawing(
        model=analysis.model,
        snapshot=analysis.snapshot,
        sections=tuple(sections),
        kind="event-tree",
    )
