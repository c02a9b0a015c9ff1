"""Classic time series that come with the package."""

from tsformula.datasets.catalogue import Description
from tsformula.datasets.loading import describe, load, names

__all__ = ["Description", "describe", "load", "names"]
