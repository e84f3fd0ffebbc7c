"""The process behind `glvar`: settings that must be made before the libraries load."""

import atexit
import gc
import os

_BETWEEN_COLLECTIONS = 500_000  # new objects; the libraries alone make half as many as they load


def launch() -> None:
    # On matrices as small as ours, further threads only spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", os.environ.get("OMP_NUM_THREADS", "1"))
    gc.set_threshold(_BETWEEN_COLLECTIONS)
    from glvar.cli import main

    try:
        main()
    finally:
        atexit.register(gc.freeze)  # or Python spends its last half second looking for garbage


if __name__ == "__main__":
    launch()
