"""The history of an event that fails on each demand."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Indices
from ..segments import Schedule
from .history import EventHistory
from .models import ComponentModel


class DemandHistory(EventHistory):
    """A fixed probability that is drawn anew at each demand, so each demand starts a life.

    The outcome of a demand lasts until the next demand. Before the first, the event is false.
    """

    is_demanded = True

    def __init__(
        self,
        schedule: Schedule,
        component_models: Sequence[ComponentModel],
        model_of_segment: Indices,
        life_of_segment: Indices,
    ) -> None:
        super().__init__(schedule, component_models, model_of_segment, life_of_segment)
        # The first run of a stage may come before the first demand, so its last run stands for it.
        variants, from_end = np.unique(schedule.variant[::-1], return_index=True)
        self.fixed_hazard_of_variant = {
            int(variant): component_models[model].fixed_hazard
            for variant, model in zip(variants, model_of_segment[::-1][from_end], strict=True)
        }


def demands_so_far(schedule: Schedule, stages: Sequence[int]) -> Indices:
    """Return, for each segment, how often one of these stages has started."""
    is_demand = schedule.starts_a_stage & np.isin(schedule.stage, stages)
    # A moment at time 0 may be given any stage. The first stage of the cycle has started even so.
    is_demand[0] |= 0 in stages
    return np.cumsum(is_demand)
