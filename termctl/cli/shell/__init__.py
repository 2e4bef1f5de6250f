"""What is written for shells. The shell code itself is in the files beside these modules."""

import os


def read_script(name: str) -> str:
    # importlib.resources would double the start-up time.
    with open(os.path.join(os.path.dirname(__file__), name), encoding="utf-8") as file:
        return file.read()
