"""A mail server and a webhook on this machine. Each answers with what `refuse` gives, or accepts."""

import email.policy
import json
import socketserver
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler


class Mailbox(socketserver.StreamRequestHandler):
    def handle(self):
        self.wfile.write(b"220 ready\r\n")
        recipients = []
        for line in self.rfile:
            code = 221 if line.upper().startswith(b"QUIT") else 250
            if line.upper().startswith(b"RCPT"):
                address = line.decode().partition("<")[2].partition(">")[0]
                code = self.server.refuse(address) or code
                recipients += [address] * (code == 250)
            if line.upper().startswith(b"DATA"):
                self.wfile.write(b"354 go on\r\n")
                text = b"".join(iter(self.rfile.readline, b".\r\n"))
                mail = email.message_from_bytes(text, policy=email.policy.default)
                mail.recipients = recipients
                code = self.server.refuse(mail["Subject"]) or code
                self.server.received += [mail] * (code == 250)
            self.wfile.write(b"%d said\r\n" % code)


class Hook(BaseHTTPRequestHandler):
    def do_POST(self):
        notice = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        code = self.server.refuse(notice["subject"]) or 204
        self.server.received += [notice] * (code == 204)
        self.send_response(code)
        self.end_headers()


@contextmanager
def listening(handler, port=0, refuse=lambda text: None):
    with socketserver.TCPServer(("127.0.0.1", port), handler) as server:
        server.received, server.refuse = [], refuse
        threading.Thread(target=server.serve_forever, args=[0.02]).start()
        try:
            yield server.server_address[1], server.received
        finally:
            server.shutdown()
