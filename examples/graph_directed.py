"""The Assouad spectrum of a graph-directed carpet, from the parts that glvar itself uses.

The letters are the edges of a strongly connected graph, and the edges that leave one vertex form
a carpet. Edges from one vertex in one column have one target. The formula is conjectural.
"""

from fractions import Fraction

import numpy as np

from glvar.variational import Letters, StageProgram, orders_of_axes

# For each vertex its columns, and for each column its width, its heights and its target.
GRAPH = [
    [("1/3", ["1/4", "1/10"], 0), ("1/2", ["1/3"], 1)],
    [("1/2", ["1/5", "1/5", "1/7"], 1), ("1/4", ["1/9"], 0)],
]


def spectrum(graph, theta):
    """The largest value over the orders of events, and a bound above them all."""
    edges = [
        (vertex, target, column, Fraction(width), Fraction(height))
        for vertex, columns in enumerate(graph)
        for column, (width, heights, target) in enumerate(columns)
        for height in heights
    ]
    source, target, column, width, height = np.array(edges, dtype=float).T
    logs = -np.log(np.column_stack([width, height]))
    # What a cube knows of an edge when it sees these axes. It always knows the source.
    known = {(): source, (0,): np.column_stack([source, column]), (0, 1): np.arange(len(edges))}
    vertices = np.arange(len(graph))[:, None]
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
