"""What may stand between a client and the daemon: TLS, a proxy, or a bad network."""
import contextlib
import re
import socket
import socketserver
import threading


def read_request(stream):
    head = b""
    while (line := stream.readline()).strip():
        head += line
    length = re.search(rb"(?i)content-length: (\d+)", head)
    return head, stream.read(int(length[1])) if length else b""


class Passage(socketserver.BaseRequestHandler):
    def handle(self):
        relay, client = self.server, self.request
        with contextlib.suppress(OSError), contextlib.ExitStack() as stack:
            if relay.tunnels:
                relay.requests.append(read_request(client.makefile("rb", 0))[0].decode())
                client.sendall(b"HTTP/1.1 200 OK\r\n\r\n")
            if relay.tls:
                client = stack.enter_context(relay.tls.wrap_socket(client, server_side=True))
            head, body = read_request(stack.enter_context(client.makefile("rb")))
            if head:
                relay.requests.append(head.decode())
                client.sendall(relay.meddle(head.decode(), relay.ask(head, body)))


class Relay(socketserver.ThreadingTCPServer):
    """Passes every request to the one daemon, whatever it names. meddle(head, answer) gives what
    the client gets, and then the connection is closed."""

    daemon_threads = True

    def __init__(self, daemon, meddle=lambda head, answer: answer, tls=None, tunnels=False):
        super().__init__(("127.0.0.1", 0), Passage)
        self.target, self.meddle, self.tls, self.tunnels = daemon, meddle, tls, tunnels
        self.requests, self.edit = [], lambda head: head
        self.url = f"http{'s' if tls else ''}://127.0.0.1:{self.server_address[1]}"
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def ask(self, head, body):
        with socket.create_connection(("127.0.0.1", self.target.port)) as daemon:
            daemon.sendall(self.edit(head) + b"Connection: close\r\n\r\n" + body)
            with daemon.makefile("rb") as answer:
                return answer.read()

    def count(self, start):
        return sum(request.startswith(start) for request in self.requests)
