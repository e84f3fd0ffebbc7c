"""Carpets that act on the worker that examines them. Workers import them from here."""

import os
import time
from pathlib import Path

import glvar


class Acting(glvar.Carpet):
    """Its name is 'PID ACTION PATH', and it acts in every process but PID."""

    def to_dict(self):
        parent, action, path = self.name.split(" ", 2)
        if os.getpid() != int(parent):
            first = not Path(path).exists()
            with Path(path).open("a") as log:
                print(os.getpid(), time.time(), file=log)
            if action == "die" or (action == "die-once" and first):
                os._exit(1)
            time.sleep(0.5 * (action == "nap"))
        return super().to_dict()


def acting(action, path):
    return Acting.from_columns([("1/2", ["1/3", "1/4"])], name=f"{os.getpid()} {action} {path}")
