"""A network between a browser and a test server that can fail, all on loopback."""

import socket
import threading
from contextlib import contextmanager, suppress
from dataclasses import replace
from urllib.parse import urlsplit


class Network:
    """`server` is the same server, reached through this network."""

    def __init__(self, server, listener):
        self._port = urlsplit(server.url).port
        own = listener.getsockname()[1]
        self.server = replace(server, url=server.url.replace(f":{self._port}/", f":{own}/"))
        self.websockets = True
        self.on_first_message = None  # Called once, before the page's first words to its kernel.
        self._open, self._upgraded, self._dead, self._down = set(), set(), set(), False
        self._flowing = threading.Event()
        self._flowing.set()
        threading.Thread(target=self._accept, args=[listener], daemon=True).start()

    def cut(self):
        """Close every connection, and each new one."""
        self._down = True
        for end in list(self._open):
            with suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)

    def stall(self):
        """Hold everything back, and tell neither side, as a fading signal does."""
        self._flowing.clear()

    def forget(self):
        """Websockets stay open but carry nothing more, as after a change of address."""
        self._dead |= self._upgraded

    def mend(self):
        self._down = False
        self._flowing.set()

    def _accept(self, listener):
        with suppress(OSError):
            while True:
                near, _ = listener.accept()
                threading.Thread(target=self._connect, args=[near], daemon=True).start()

    def _connect(self, near):
        with suppress(OSError), near, socket.create_connection(("127.0.0.1", self._port)) as far:
            self._open |= {near, far}
            if not self._down:
                threading.Thread(target=self._carry, args=[far, near], daemon=True).start()
                self._carry(near, far)

    def _carry(self, source, sink):
        upgraded = False
        with suppress(OSError):
            while data := source.recv(2**16):
                self._flowing.wait()
                if upgraded and self.on_first_message:
                    action, self.on_first_message = self.on_first_message, None
                    action()
                elif data.startswith(b"GET") and b"upgrade: websocket" in data.lower():
                    upgraded = True
                    self._upgraded |= {source, sink}
                    if not self.websockets:
                        source.sendall(b"HTTP/1.1 403 Forbidden\r\nContent-Length: 0\r\n\r\n")
                        break
                if source not in self._dead:
                    sink.sendall(data)
        with suppress(OSError):
            sink.shutdown(socket.SHUT_RDWR)


@contextmanager
def network(server):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        between = Network(server, listener)
        try:
            yield between
        finally:
            between.mend()
            between.cut()
            with suppress(OSError):
                listener.shutdown(socket.SHUT_RDWR)
