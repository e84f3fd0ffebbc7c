"""The variational route: Theorem 3.1 of arXiv:2401.07168 and its relatives, in cvxpy.

The names here are the parts from which to pose a new formula; see docs/new-formulas.md.
"""

from glvar.errors import InfeasibleError
from glvar.variational.engine.entropy import Entropy
from glvar.variational.engine.fractional import FractionalProgram, GeneralisedFractionalProgram
from glvar.variational.engine.program import EntropyProgram
from glvar.variational.engine.solution import Iteration, Polish, Solution
from glvar.variational.expressions import conditional_entropy, entropy, lyapunov
from glvar.variational.programs.letters import Letters
from glvar.variational.programs.orders import Step, orders, orders_of_axes
from glvar.variational.programs.stages import StageProgram
from glvar.variational.theorem.objective import objective
from glvar.variational.theorem.region import Region, RegionMaximum, thick_region, thin_region

__all__ = [
    "Entropy",
    "EntropyProgram",
    "FractionalProgram",
    "GeneralisedFractionalProgram",
    "InfeasibleError",
    "Iteration",
    "Letters",
    "Polish",
    "Region",
    "RegionMaximum",
    "Solution",
    "StageProgram",
    "Step",
    "conditional_entropy",
    "entropy",
    "lyapunov",
    "objective",
    "orders",
    "orders_of_axes",
    "thick_region",
    "thin_region",
]
