"""The old place of `event_histories`."""  # TRANSITIONAL

from .components.histories import event_histories as histories_of

__all__ = ["histories_of"]
