"""Runs Streamlit as a child process."""

import os
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path
from typing import Self

from ilish import IlishError
from ilish._children import APART

_OPTIONS = {
    "server.headless": "true",
    "server.fileWatcherType": "none",
    "browser.gatherUsageStats": "false",
    "client.toolbarMode": "minimal",
    "client.showErrorDetails": "none",
    "client.showErrorLinks": "false",
    "global.developmentMode": "false",
    "logger.hideWelcomeMessage": "true",  # the message looks up this machine's public address
    "theme.base": "light",
    "theme.primaryColor": "#0072B2",
}
# The child ends when its standard input closes, so that a killed parent leaves no server on the port.
_PROGRAM = """
from ilish_services.workers._child import end_with_parent
end_with_parent()
from streamlit.web.cli import main
main(prog_name="streamlit")
"""


class DashboardServer:
    """Answers from entry to exit."""

    def __init__(self, home: Path, host: str, port: int) -> None:
        self._home, self._host, self._port = home, host, port
        self._local = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
        self.url = f"http://{f'[{self._local}]' if ':' in self._local else self._local}:{port}"

    def __enter__(self) -> Self:
        self._check_port()
        options = {**_OPTIONS, "server.address": self._host, "server.port": str(self._port)}
        app = Path(__file__).with_name("app") / "main.py"
        self._child = subprocess.Popen(
            [
                sys.executable,
                "-P",
                "-c",
                _PROGRAM,
                "run",
                str(app),
                *(f"--{name}={value}" for name, value in options.items()),
            ],
            env={**os.environ, "ILISH_HOME": str(self._home)},
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            **APART,
        )
        while not self._answers():
            self._check_alive()
            time.sleep(0.1)
        return self

    def __exit__(self, *_: object) -> None:
        self._child.communicate()

    def wait(self, stop: threading.Event) -> None:
        """Until `stop` is set. If the server ends first, that is an error."""
        while not stop.wait(0.5):
            self._check_alive()

    def _check_port(self) -> None:
        try:
            family = socket.AF_INET6 if ":" in self._host else socket.AF_INET
            socket.create_server((self._host, self._port), family=family).close()
        except OSError as error:
            raise IlishError(
                f"The dashboard cannot listen on {self._host}:{self._port}: {error.strerror}. "
                "Choose another with --port or --host."
            ) from None

    def _answers(self) -> bool:
        try:
            socket.create_connection((self._local, self._port), timeout=1).close()
        except OSError:
            return False
        return True

    def _check_alive(self) -> None:
        if (code := self._child.poll()) is not None:
            raise IlishError(f"The dashboard stopped with code {code}. Its own messages are above.")
