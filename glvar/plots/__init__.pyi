"""The public names, each of which loads from its home on first use."""

from .carpet import attractor as attractor
from .carpet import measure as measure
from .carpet import rectangles as rectangles
from .carpet import square as square
from .columns import differences as differences
from .columns import pressure as pressure
from .curves import intermediate as intermediate
from .curves import lower as lower
from .curves import profile as profile
from .curves import spectrum as spectrum
from .cycles import cycle_ratio as cycle_ratio
from .cycles import cycle_weights as cycle_weights
from .figures import figure as figure
from .figures import save as save
from .measures import bernoulli as bernoulli
from .measures import lq as lq
from .measures import multifractal as multifractal
from .phases import phase_diagram as phase_diagram
from .sensitivity import derivatives as derivatives
from .sensitivity import removal as removal
from .solver import convergence as convergence
from .solver import hardest_path as hardest_path
from .solver import weights as weights
from .sponge import space as space
