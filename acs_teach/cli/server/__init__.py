"""The web server behind `acs-teach serve`: Voilà, narrowed to what a class needs."""

import socket
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv6Address
from pathlib import Path


@dataclass(frozen=True)
class Options:
    folder: Path
    address: IPv4Address | IPv6Address
    port: int
    token: str
    max_kernels: int
    idle_seconds: float
    open_browser: bool
    kernels: str
    embedders: tuple[str, ...]

    def link(self, port: int, *, for_others: bool = False) -> str:
        """The link to the front page, from this computer or from another."""
        host = str(self.address) if self.address.version == 4 else f"[{self.address}]"
        if self.address.is_unspecified:
            own = "127.0.0.1" if self.address.version == 4 else "[::1]"
            host = socket.gethostname() if for_others else own
        return f"http://{host}:{port}/" + (f"?token={self.token}" if self.token else "")

    def greeting(self, port: int, *more: str) -> str:
        lines = (
            [f"Port {self.port} is busy, so using {port}."] if self.port not in (0, port) else []
        )
        lines += [f"Serving {self.folder}", f"Open {self.link(port)}"]
        if not self.address.is_loopback:
            lines.append(f"Give your class {self.link(port, for_others=True)}")
            if not self.token:
                lines.append("There is no token: anyone who can reach this computer can connect.")
        return "\n".join([*lines, *more, "Press Ctrl-C to stop."])
