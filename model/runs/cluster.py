"""Sends blocks to a Dask cluster. A block holds all its inputs, so the workers need no shared disk."""

from __future__ import annotations

import logging
from functools import cache
from typing import Any

from model.errors import CancelledError, NordlossError, SolverError
from model.runs.machine import cores
from model.runs.pool import Pool, Task
from model.solver.block import MODEL_VERSION, Block, CannotClear, Cleared

_PATIENCE_S = 15


class Cluster:
    """Stands in for a `Pool`. The scheduler hands a lost worker's blocks to the others."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise NordlossError('--scheduler needs Dask. Install it with: pip install ".[dask]"') from None
        try:
            self._client = Client(address, timeout=_PATIENCE_S, set_as_default=False)
        except (OSError, ValueError) as error:
            raise NordlossError(
                f"No Dask scheduler answers at {address} ({error}). Start one with `dask scheduler`."
            ) from None
        try:
            self._client.wait_for_workers(1, timeout=_PATIENCE_S)
        except TimeoutError:
            self.close()
            raise NordlossError(
                f"The cluster has no workers. Start one with `dask worker {address}`."
            ) from None
        self.size = max(2, sum(self._client.nthreads().values()))
        self._sent: dict[Task, Any] = {}

    def warm(self, count: int) -> None:
        """The cluster's workers are running already."""

    def submit(self, task: Task) -> None:
        def finish(remote: Any) -> None:
            self._sent.pop(task, None)
            try:
                task.future.set_result(remote.result())
            except (NordlossError, CannotClear) as error:
                task.future.set_exception(error)
            except BaseException as error:  # Dask's cancellation is no Exception
                task.future.set_exception(
                    CancelledError("The run was stopped.")
                    if task.stopped
                    else SolverError(
                        f"The cluster failed: {error!r}. Check that its scheduler is up and that its workers "
                        "have this version of nordloss. A new run goes on from the cache."
                    )
                )

        remote = self._client.submit(solve_here, _Parcel(task.block), MODEL_VERSION, pure=False)
        self._sent[task] = remote
        remote.add_done_callback(finish)

    def stop(self, task: Task) -> None:
        task.stopped = True
        if remote := self._sent.pop(task, None):
            remote.release()

    def close(self) -> None:
        logging.getLogger("distributed").setLevel(logging.CRITICAL)  # it reports unfinished tasks as errors
        self._client.close()


class _Parcel:
    """Keeps Dask from taking a block apart, as it does with dataclasses."""

    def __init__(self, block: Block) -> None:
        self.block = block


def solve_here(parcel: _Parcel, version: int) -> Cleared:
    """Runs on a Dask worker, whose threads must not share one CBC."""
    if version != MODEL_VERSION:
        raise SolverError(
            "A cluster worker has another version of nordloss. Install the same one everywhere."
        )
    task = Task(parcel.block)
    _local_pool().submit(task)
    return task.future.result()


@cache
def _local_pool() -> Pool:
    return Pool(cores())
