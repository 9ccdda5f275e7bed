"""The script that a worker process runs. Its arguments are a niceness and the folders to import from."""

import sys

READY = "nordloss worker ready"


def launch(niceness: int, folders: list[str]) -> None:
    """Until the worker says that it is ready, all that it prints is for the parent to skip or to quote."""
    sys.stderr = sys.stdout
    # The package comes from the first folder, where the parent has it, whatever else is called `model`.
    sys.path[:] = folders
    import model.errors  # noqa: F401

    del sys.path[0]
    from model.runs.worker import main

    sys.stderr = sys.__stderr__
    main(niceness, READY)


if __name__ == "__main__":
    launch(int(sys.argv[1]), sys.argv[2:])
