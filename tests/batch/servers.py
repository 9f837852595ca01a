"""Real mail and web servers on 127.0.0.1, which keep what they receive."""

import asyncio
import contextlib
import email
import email.policy
import http.server
import json
import socket
import threading

from aiosmtpd.smtp import SMTP


class Mailbox:
    def __init__(self):
        self.messages = []

    async def handle_DATA(self, server, session, envelope):
        self.messages.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"


@contextlib.contextmanager
def mail_server():
    box, loop = Mailbox(), asyncio.new_event_loop()
    server = loop.run_until_complete(loop.create_server(lambda: SMTP(box, hostname="test", loop=loop), "127.0.0.1", 0))
    port = server.sockets[0].getsockname()[1]
    box.url = f"mailto://127.0.0.1:{port}?smtp=127.0.0.1&from=reports@example.com&to=oncall@example.com"
    thread = threading.Thread(target=loop.run_forever)
    thread.start()
    try:
        yield box
    finally:
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        server.close()
        loop.close()


class Hook(http.server.BaseHTTPRequestHandler):
    def do_POST(self):
        content = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        if self.server.status == 200:
            self.server.messages.append(content | {"path": self.path, "login": self.headers["Authorization"]})
        self.send_response(self.server.status)
        self.end_headers()
        self.wfile.write(self.path.encode())

    def log_message(self, *arguments):
        pass


@contextlib.contextmanager
def web_server():
    with http.server.HTTPServer(("127.0.0.1", 0), Hook) as server:
        server.messages, server.status = [], 200
        server.url = f"json://127.0.0.1:{server.server_port}/hook"
        thread = threading.Thread(target=server.serve_forever, args=[0.02])
        thread.start()
        try:
            yield server
        finally:
            server.shutdown()
            thread.join()


@contextlib.contextmanager
def dead_port(is_listening):
    """A port of our own that refuses every connection, or that takes them and never answers."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        if is_listening:
            held.listen()
        yield held.getsockname()[1]
