"""A web server on loopback that records what it is sent."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


@contextmanager
def web_server(answer=lambda path: (200, b""), logins=None, tls=None):
    """Gives its address and the list of (path, body) that it has received."""
    received, logins = [], [] if logins is None else logins

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            logins.append(self.headers.get("Authorization"))
            received.append(
                (self.path, self.rfile.read(int(self.headers.get("Content-Length", 0))))
            )
            status, body, *headers = answer(self.path)
            self.send_response(status)
            self.send_header("Access-Control-Allow-Origin", "*")
            for header in headers:
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(body)

        do_POST = do_GET

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http{'s' if tls else ''}://127.0.0.1:{server.server_port}", received
        finally:
            server.shutdown()
