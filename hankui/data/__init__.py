"""Users' files and pandas tables as dated series."""

from hankui.data.dataset import Dataset, read_series
from hankui.data.sources import Source, as_sources, content_hash, origins

__all__ = ["Dataset", "Source", "as_sources", "content_hash", "origins", "read_series"]
