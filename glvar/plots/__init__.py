"""Figures, with matplotlib. Each panel function draws on `ax`, or on new axes, and returns them.

A curve takes a carpet or a result, and matplotlib's options for its line.
"""

import lazy_loader

from glvar.errors import require_extra

require_extra("matplotlib", "matplotlib", "plot")

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
