"""Users' files as dated series."""

from hankui.data.dataset import Dataset, read_series

__all__ = ["Dataset", "read_series"]
