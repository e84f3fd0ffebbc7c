"""The process behind `glvar`: settings that must be made before the libraries load."""

import atexit
import gc
import os

_BETWEEN_COLLECTIONS = 500_000  # new objects


def launch() -> None:
    # On matrices as small as ours, further threads only spin.
    threads = os.environ.get("OMP_NUM_THREADS", "1")
    for name in "OPENBLAS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS":
        os.environ.setdefault(name, threads)
    # Loading cvxpy makes many objects, and a last search for garbage would slow every command.
    atexit.register(gc.freeze)
    # Frequent searches would add a sixth to the time for a million maps, each with its fractions.
    gc.set_threshold(_BETWEEN_COLLECTIONS)
    from glvar.cli import main

    main()


if __name__ == "__main__":
    launch()
