"""The system file: a block diagram in TOML."""

from .merging import merged
from .reader import SystemFile, read_system

__all__ = ["SystemFile", "merged", "read_system"]
