"""The Assouad spectrum of a graph-directed carpet, from the parts that glvar itself uses.

This is a lesson in posing a program. The letters are the edges of a graph, and their counts form a
flow. That is exact only if a column has one target, which `edges_of` checks. Otherwise the flow
lets the word of columns depend on the path, and its value is too large. glvar's own `SoficCarpet`
takes any graph. The formula is conjectural.
"""

import numpy as np

import glvar
from glvar.variational import Letters, StageProgram, orders_of_axes

# Each edge is (from, to, scale, shift).
GRAPH = [
    ("P", "P", ("1/3", "1/4"), (0, 0)),
    ("P", "P", ("1/3", "1/10"), (0, "1/2")),
    ("P", "Q", ("1/2", "1/3"), ("1/2", 0)),
    ("Q", "Q", ("1/2", "1/5"), (0, 0)),
    ("Q", "Q", ("1/2", "1/5"), (0, "1/3")),
    ("Q", "Q", ("1/2", "1/7"), (0, "2/3")),
    ("Q", "P", ("1/4", "1/9"), ("3/4", 0)),
]


def edges_of(graph):
    """Rows (source, target, column, width, height), if the graph meets every hypothesis."""
    carpet = glvar.SoficCarpet.from_edges(graph)  # it must be connected, wide and separated
    columns, targets, rows = {}, {}, []
    for source, target, label in carpet.edges:
        (width, height), (left, _), _ = carpet.maps[label]
        column = columns.setdefault((left, width), len(columns))
        if abs(height) == abs(width):
            raise ValueError("every map must be wider than it is tall")
        if targets.setdefault((source, column), target) != target:
            raise ValueError(
                f"from the vertex {carpet.vertices[source]}, the column at x = {left} has two "
                "targets. Give this graph to glvar.spectrum instead"
            )
        rows.append((source, target, column, abs(width), abs(height)))
    return np.array(rows, dtype=float)


def spectrum(graph, theta):
    """The largest value over the orders of events, and a bound above them all."""
    return maximum(edges_of(graph), theta)


def maximum(edges, theta):
    source, target, column, width, height = edges.T
    logs = -np.log(np.column_stack([width, height]))
    # What a cube knows of an edge when it sees these axes. It always knows the source.
    known = {(): source, (0,): np.column_stack([source, column]), (0, 1): np.arange(len(source))}
    vertices = np.unique(source)[:, None]
    net_outflow = 1.0 * (source == vertices) - (target == vertices)

    def is_a_flow(y):
        return [row @ y == 0 for row in net_outflow[1:]]  # these imply the same at vertex 0

    maxima = []
    for order in orders_of_axes(2, sets=[(0,)]):  # every map is wider than it is tall
        letters = [Letters(logs, of=known[step.seen], given=known[step.fixed]) for step in order]
        if best := StageProgram(order, letters, constraints=is_a_flow).solve(theta):
            maxima.append(best)
    return max(best.value for best in maxima), max(best.bound for best in maxima)


if __name__ == "__main__":
    for theta in 0.2, 0.4:
        value, bound = spectrum(GRAPH, theta)
        print(f"θ = {theta}: {value:.9f}, and the bound is {abs(bound - value):.1e} from it")
