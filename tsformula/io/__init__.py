"""Reading and writing files."""

from tsformula.io.reading import read

__all__ = ["read"]
