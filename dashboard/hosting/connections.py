"""waitress, for a class whose browsers each hold six connections open, within the system's limits."""

from __future__ import annotations

import contextlib
import logging
import select
import socket
import time
from typing import Any

from waitress.channel import HTTPChannel
from waitress.server import TcpWSGIServer

from dashboard.hosting.request_queue import RequestQueue, unless_needless

_THREADS = 64  # most of them only wait for a worker
_MOST, _MOST_WITHOUT_POLL = 1000, 450  # `select`, which is all that Windows has, takes 512 sockets
_OWN_FILES = 64  # the databases, the threads' reading, and the standard streams
_IDLE_S = 1.0  # a new connection has this long to send its request
_REST_S = 20e-6  # for each connection, at each turn of the loop: twenty times what it takes to look at one


def room_for(workers: int) -> int:
    """How many connections may be open. This raises the limit on open files, which is 256 on macOS."""
    most = _MOST if hasattr(select, "poll") else _MOST_WITHOUT_POLL
    try:
        import resource
    except ImportError:
        return most
    # A worker has two pipes, and a connection may hold the file that it is being sent.
    kept = _OWN_FILES + 2 * workers
    wanted = kept + 2 * most
    soft, hard = (
        wanted if limit == resource.RLIM_INFINITY else min(limit, wanted)
        for limit in resource.getrlimit(resource.RLIMIT_NOFILE)
    )
    if soft < hard:
        with contextlib.suppress(OSError, ValueError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (hard, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))
            soft = hard
    return max(16, (soft - kept) // 2)


class Server(TcpWSGIServer):
    """At its limit waitress lets newcomers wait for minutes, until idle connections time out.

    This one makes room when it is three quarters full. A browser opens another connection unasked.
    """

    def __init__(self, app: Any, listener: socket.socket, connections: int, **settings: Any) -> None:
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a short queue is no fault
        logging.getLogger("waitress").addFilter(_no_word_of_the_limit)
        self._comfortable = connections * 3 // 4
        super().__init__(
            unless_needless(app),
            _sock=listener,
            bind_socket=False,
            sockinfo=(listener.family, listener.type, listener.proto, listener.getsockname()),
            sockets=[listener],
            threads=_THREADS,
            connection_limit=connections,
            asyncore_use_poll=True,
            clear_untrusted_proxy_headers=False,  # the app reads them, and grants nothing for them
            **settings,
        )
        self._requests = RequestQueue(self.task_dispatcher.add_task)

    def add_task(self, channel: HTTPChannel) -> None:
        channel.spare = "/assets/" in getattr(channel.requests[0], "path", "")
        if len(self.active_channels) > self._comfortable:
            channel.requests[0].headers["CONNECTION"] = "close"  # which the answer then announces
        self._requests.add(channel)

    def handle_accept(self) -> None:
        """All that wait, where waitress takes one at each turn of the loop."""
        before = 0
        while before < len(self._map) < self.adj.connection_limit:
            before = len(self._map)
            super().handle_accept()

    def readable(self) -> bool:
        """Called at each turn of the loop, which looks at every connection, and so must not spin."""
        time.sleep(_REST_S * len(self.active_channels))
        if (excess := len(self.active_channels) - self._comfortable) > 0:
            since = time.time() - _IDLE_S
            idle = [
                each
                for each in self.active_channels.values()
                if each.last_activity < since
                and not (each.request or each.requests or each.total_outbufs_len)
            ]
            # Those that last fetched a style or a picture are the least likely to be used again.
            idle.sort(key=lambda each: (not getattr(each, "spare", True), each.last_activity))
            for channel in idle[:excess]:
                channel.will_close = True
        return super().readable()


def _no_word_of_the_limit(record: logging.LogRecord) -> bool:
    """It passes in a moment."""
    return "connection limit" not in record.getMessage()
