"""A real nginx on loopback, with the block that docs/how-to/hosting.md gives."""

import re
import shlex
import socket
import subprocess
from contextlib import contextmanager, suppress

from tests import needs
from tests.commands import until
from tests.manual.blocks import left_to

UNIT, BLOCK = (block.text for block in left_to(__file__))
UNIT_WORDS = shlex.split(re.search(r"^ExecStart=\S+(.*)", UNIT.replace("\\\n", ""), re.M)[1])
BASE = "/course/power"

_AROUND = """
daemon off;
master_process off;
pid nginx.pid;
events {{}}
http {{
    access_log access.log;
    client_body_temp_path body;
    proxy_temp_path proxy;
    fastcgi_temp_path fastcgi;
    scgi_temp_path scgi;
    uwsgi_temp_path uwsgi;
    server {{
        listen 127.0.0.1:{port};
        location / {{ return 404; }}
        {block}
    }}
}}
"""


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as free:
        return free.getsockname()[1]


@contextmanager
def nginx(folder, port, upstream):
    """On `port`, before the app at `upstream`. It gives a function that lists each path and status."""
    program = needs.program("nginx", "nginx")
    assert BLOCK.count("http://127.0.0.1:8050") == 1
    block = BLOCK.replace("http://127.0.0.1:8050", upstream)
    (folder / "nginx.conf").write_text(_AROUND.format(port=port, block=block))

    def listening():
        assert process.poll() is None, (folder / "error.log").read_text()
        with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
            return True

    with subprocess.Popen([program, "-p", folder, "-c", "nginx.conf", "-e", "error.log"]) as process:
        try:
            until(listening)
            yield lambda: re.findall(r'"[A-Z]+ (/\S*) HTTP\S*" (\d+)', (folder / "access.log").read_text())
        finally:
            process.terminate()
