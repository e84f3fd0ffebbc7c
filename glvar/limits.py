"""Limits on input, checked before the work that they guard. docs/formats.md lists them."""

from decimal import Decimal
from numbers import Real

from glvar.display import quoted
from glvar.errors import InputError

DEFAULT_TOLERANCE = 1e-8  # between a value and what checks it; the solvers reach a tenth of this
REGION_TIE = 5e-10  # regions whose maxima are this near both count as attaining the maximum
GAP_ERROR = 1e-6  # a dimension gap allows for so much error in the best Bernoulli measure
FILE_BYTES = 64 * 2**20
NESTING = 20
CSV_LINE = 100_000
IFS_ENTRIES = 100_000
MAPS = 1_000_000
AXES = 4
AXES_OF_ONE_ORDER = 8  # for similarities and equal boxes
COVER_WORK = 200_000  # parts into which the cube is cut, to see whether boxes cover it
DIGITS = 4_000  # of a numerator or a denominator; Python converts at most 4,300
DECIMALS_JUDGED = 1_000  # a carpet with more different decimals is not suspected of rounding
TOTAL_DIGITS = 150_000_000
SMALLEST_LOG = 1e-100  # products of two or three logarithms must not underflow
PIECE_WORK = 100_000  # boxes made or compared, to tell similar pieces apart
PIECE_DEPTH = 60  # letters of two such boxes together
GRAPH_MAPS = 2_000  # of a sofic carpet, and the vertices that its file may name
GRAPH_EDGES = 100_000  # once a table or the forbidden words are written as a graph
VERTICES = 64  # of the smallest graph that spells the same words
GRAPH_COLUMNS = 256
SUBSETS = 2_000  # of the vertices, that a subset construction may reach
SUBSET_WORK = 2_000_000  # edges that it may follow
FLOW_ENTRIES = 20_000_000  # the letters times the nodes, of a flow over the best words
LEAST_GRAPH_SIDE = 1e-30  # the entries of a graph's matrices are floats
RANDOM_CARPETS = 100  # among which one is drawn at each level
POINTS = 1_000_000
STAGE_MAPS = 100_000
STAGE_WORK = 9_000_000  # listed maps times orders of events
CERTIFIED_MAPS = 2_000  # by the stage programs, or in the claim shape
LEAST_CONTRACTION = 1e-6  # 1 − side, down to which every curve is known to solve
POTENTIAL_MAPS = 5_000  # of a sponge whose Hausdorff dimension needs a potential
PERIODS = 150  # of a path for the intermediate dimensions, which has two stages in each
SPONGE_PERIODS = 12  # the same in space, where a period runs from the longest side to the shortest
LARGEST_Q = 1_000  # in size
PATH_WORK = 20_000  # periods times distinct maps
STEPS = 1_000  # of Banaji and Kolossváry's recursion
CERTIFICATE_DIGITS = 1_000
CERTIFICATE_BYTES = 16 * 2**20
CERTIFICATE_WORK = 20_000_000  # listed maps times digits
DEFAULT_DIGITS = 30  # of a certificate
STAGE_DIGITS = 100
HAUSDORFF_DIGITS = {2: 10, 3: 6}  # in the plane and in space; the tiling is found in floating point
ORDER_WORK = 80_000  # listed maps times orders of events, in a certificate
PIECES = 100  # of a certificate's path or cycle
CYCLE_PIECES = 1_000  # of a cycle that is only evaluated
SHAPE_WORK = 200_000  # intervals times the distinct maps that are examined on each
CELLS = 20_000  # of a tiling
TILING_WORK = 2_000_000  # its cells, and twenty times the pieces of a cycle, times different terms
COUNT_MAPS = 500
DEPTH = 1_000_000
EXPLORED_GRID = 32, 32, 12  # columns, rows and layers of a grid on the page
EXPLORED_MAPS = 300
EXPLORED_TEXT = 30_000  # characters in one of its fields
EXPLORED_ADDRESS = 100_000  # characters in its address
EXPLORED_BYTES = 2**20  # of a file sent from the page
JOBS = 1_024
REMOVED_MAPS = 1_000  # each of which costs a solve
DEFAULT_STEPS = 21  # of a sweep
SWEEP_STEPS = 10_000
SWEEP_SEARCHES = 3_000  # beside those of its steps
SURVEY_CARPETS = 10_000_000


def require_between(what: str, value: float, least: float, most: float) -> None:
    """Refuse a setting outside [least, most]."""
    if not isinstance(value, Real | Decimal):
        raise InputError(f"{what} must be a number, not {quoted(value)}")
    if not least <= value <= most:
        shown = f"{value:,}" if isinstance(value, int | float) else value
        raise InputError(f"{what} must be between {least:,} and {most:,}, not {shown}")


def whole_between(what: str, value: float, least: int, most: int) -> int:
    """The setting as an `int`. Refuse one that is not a whole number in [least, most]."""
    require_between(what, value, least, most)
    if value != int(value):
        raise InputError(f"{what} must be a whole number, not {value}")
    return int(value)


def require_tolerance(tol: float) -> None:
    if not (isinstance(tol, Real | Decimal) and 0 <= tol < float("inf")):
        raise InputError(f"tol must be a finite number, zero or more, not {tol}")


def require_few_maps(count: int) -> None:
    """Refuse a carpet that lists too many maps."""
    if count > MAPS:
        raise InputError(
            f"the carpet lists more than {MAPS:,} maps, which is the limit. "
            "In the columns form, give equal maps once, with a count"
        )


def require_few_axes(count: int, subject: str, most: int = AXES_OF_ONE_ORDER) -> None:
    if count > most:
        raise InputError(
            f"{subject} is in dimension {count:,}. The limit is {AXES} axes, or "
            f"{AXES_OF_ONE_ORDER} for similarities and for equal boxes"
        )
