"""Prepares what a format needs, so that a writer never has to solve or draw anything."""

import warnings
from dataclasses import replace

from ftree.domain.model import Model
from ftree.messages import ExportWarning
from ftree.registry import FORMATS, ExportOptions, model_attribute


def in_form_for(format_name: str, result: object) -> object:
    """Convert a model to the form that the format can hold. Anything else stays as it is."""
    if attribute := model_attribute(type(result), format_name):
        result = getattr(result, attribute)
    model_form = FORMATS[format_name].model_form if format_name in FORMATS else None
    if model_form is None or not isinstance(result, Model):
        return result
    return _as_block_diagram(result) if model_form == "blocks" else _as_fault_tree(result)


def _as_block_diagram(model: Model) -> Model:
    from ftree.analysis.rbd.conversion import as_blocks

    return replace(model, system=as_blocks(model))


def _as_fault_tree(model: Model) -> Model:
    """Return the model without spare and repair groups, and warn of what is lost with them."""
    if model.system is None:
        return model
    from ftree.analysis.rbd.conversion import without_groups

    fault_tree, losses = without_groups(model)
    for loss in losses:
        warnings.warn(ExportWarning(loss), stacklevel=1)
    return fault_tree


def with_illustrations(options: ExportOptions, format_name: str, result: object) -> ExportOptions:
    """Add the diagrams of the report, if the format has pictures."""
    if format_name not in FORMATS or not FORMATS[format_name].has_pictures:
        return options
    from ftree.analysis.diagrams.illustrations import illustrate

    return replace(options, illustrations=illustrate(result, options.listed))


def in_form_for_notebook(value: object) -> object:
    """Return what Jupyter shows for a value. For a model, that is its diagram."""
    from ftree.analysis.diagrams.draw import draw

    return draw(value) if isinstance(value, Model) else value
