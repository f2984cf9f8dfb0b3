import email.policy
import json
import socketserver
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler

import pytest

from helpers import CATCH, free_port, write
from ilish import IlishError
from ilish_services.notifying import Post
from ilish_services.scheduler import Scheduler, examine


class Mailbox(socketserver.StreamRequestHandler):
    def handle(self):
        self.wfile.write(b"220 ready\r\n")
        for line in self.rfile:
            if line.upper().startswith(b"DATA"):
                self.wfile.write(b"354 go on\r\n")
                text = b"".join(iter(self.rfile.readline, b".\r\n"))
                self.server.received.append(email.message_from_bytes(text, policy=email.policy.default))
            self.wfile.write(b"221 bye\r\n" if line.upper().startswith(b"QUIT") else b"250 ok\r\n")


class Hook(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.received.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
        self.send_response(204)
        self.end_headers()


@contextmanager
def listening(handler, port=0):
    with socketserver.TCPServer(("127.0.0.1", port), handler) as server:
        server.received = []
        threading.Thread(target=server.serve_forever, args=[0.02]).start()
        try:
            yield server.server_address[1], server.received
        finally:
            server.shutdown()


@pytest.fixture(autouse=True)
def _no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")


def webhook(port):
    return f"schedule.inbox_seconds = 0.01\nnotify.webhook.url = 'http://127.0.0.1:{port}/'\n"


def night(workspace):
    with Scheduler(workspace, threading.Event()) as scheduler:
        return scheduler.run_once()


def test_each_change_goes_once_by_mail_and_webhook(workspace, load):
    with listening(Mailbox) as (smtp, mails), listening(Hook) as (http, posts):
        mail = (
            f"host = '127.0.0.1', port = {smtp}, security = 'none', sender = 'a@localhost', to = "
            "['b@localhost']"
        )
        write(workspace.home.config_path, f"{webhook(http)}notify.email = {{ {mail} }}")
        load(CATCH + "ইলিশ,2001,10\n")
        night(workspace)
        night(workspace)
        write(workspace.home.inbox / "new.csv", CATCH + "ইলিশ,2002,60\n")
        night(workspace)
    assert [mail["Subject"] for mail in mails] == ["ilish: 1 stock changed"] * 2
    assert "ইলিশ: from below limit to healthy" in mails[1].get_content()
    assert [post["changes"][0]["status"] for post in posts] == ["below_limit", "healthy"]


def test_failures_are_sent_without_confidential_text(workspace, load):
    with listening(Hook) as (port, posts):
        write(workspace.home.config_path, f"{webhook(port)}defaults.fault = 'raise'")
        load(CATCH + "A,2001,10\n")
        write(workspace.home.inbox / "bad.csv", CATCH + "A,2002,V17\n")
        assert night(workspace) == ["total crashed on A."]
    assert [post["text"].split(".")[0] for post in posts] == ["bad", "total crashed on A"]
    assert "V17" not in json.dumps(posts)


def test_settings_broken_while_it_runs_are_reported_and_the_backup_is_still_made(workspace):
    with listening(Hook) as (port, posts):
        write(workspace.home.config_path, webhook(port))
        with Scheduler(workspace, threading.Event()) as scheduler:
            write(workspace.home.config_path, "not toml")
            scheduler.run_once()
    assert "not valid TOML" in posts[0]["text"]
    assert len(list(workspace.home.warehouse.backups.glob("nightly-*.zip"))) == 1


def test_a_notice_waits_until_its_server_is_back(workspace, load):
    port = free_port()
    write(workspace.home.config_path, webhook(port))
    load(CATCH + "A,2001,10\n")
    night(workspace)
    assert [check.name for check in examine(workspace.home) if check.verdict == "fail"] == ["notices"]
    with listening(Hook, port) as (_, posts):
        night(workspace)
        night(workspace)
    assert [post["kind"] for post in posts] == ["changes"]


def test_a_misspelt_notifier_is_refused(workspace):
    write(workspace.home.config_path, "notify.emial.host = 'x'")
    with pytest.raises(IlishError, match="Did you mean 'email'"):
        Post(workspace.home)
