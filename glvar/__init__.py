"""Dimension spectra of self-affine carpets by optimisation, after arXiv:2401.07168.

The public interface is the names in `__init__.pyi`, with those of `glvar.duality`,
`glvar.variational` and `glvar.plots`. They load on first use, so a route imports no other.
"""

import lazy_loader

__getattr__, __dir__, _names = lazy_loader.attach_stub(__name__, __file__)
# `from glvar import *` must work without matplotlib.
__all__ = [name for name in _names if name not in ("plots", "__version__")]
