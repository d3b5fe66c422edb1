"""The address that the class can reach, in words and as a QR code."""

import ipaddress
import re
import socket
from html import escape
from urllib.parse import urlsplit

from acs_teach.cli.server import Options

# Interfaces that lead to containers, virtual machines or a VPN, and seldom to the room.
_VIRTUAL = re.compile(
    r"docker|br-|bridge|veth|virbr|vmnet|vbox|virtual|vmware|u?tun|wg|tails", re.I
)
_ALONE = (
    "<h1>Only this computer can join</h1><p>The server listens on {address} alone. To let the "
    "class in, stop it with Ctrl-C and start it again with</p>"
    "<p><code>acs-teach serve --host 0.0.0.0</code></p>"
    "<p>Then open the new link to the board. Until then, you can try it with a lesson in another "
    "tab.</p>"
)


def addresses(options: Options, port: int, origin: str) -> list[str]:
    """The likeliest first, or none on loopback. `origin` is where the board itself was opened."""
    own = options.address
    hosts = [] if own.is_loopback else _own_hosts(own.version) if own.is_unspecified else [str(own)]
    found = [
        f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}" for host in hosts
    ]
    # Only this can know the name of a proxy.
    return list(dict.fromkeys(found if _is_local(urlsplit(origin).hostname) else [origin, *found]))


def _is_local(host: str | None) -> bool:
    try:
        address = ipaddress.ip_address(host or "127.0.0.1")
    except ValueError:
        return str(host).rpartition(".")[2] == "localhost"
    return address.is_loopback or address.is_unspecified


def _own_hosts(version: int) -> list[str]:
    """Numbers come first: a phone can seldom look up a laptop's name."""
    import psutil

    family = socket.AF_INET if version == 4 else socket.AF_INET6
    working = {name for name, state in psutil.net_if_stats().items() if state.isup}
    found = [
        (bool(_VIRTUAL.match(name)), ipaddress.ip_address(each.address))
        for name, some in psutil.net_if_addrs().items()
        for each in some
        if name in working and each.family == family
    ]
    found.sort(key=lambda each: each[0])
    usable = [str(each) for _, each in found if not (each.is_loopback or each.is_link_local)]
    return [*usable, socket.gethostname()]


def invitation(options: Options, address: str | None) -> str:
    if address is None:
        return f'<div class="acs-alone">{_ALONE.format(address=options.address)}</div>'
    import segno

    link = f"{address}/?token={options.token}" if options.token else f"{address}/"
    code = segno.make_qr(link, error="m").svg_inline(omitsize=True, light="white", border=3)
    token = f"<p>and type the token</p><p><code>{options.token}</code></p>" if options.token else ""
    return (
        f'<div class="acs-join"><div role="img" aria-label="QR code for {escape(link)}">{code}'
        "</div><div><h1>Join the class</h1><p>Scan the code, or go to</p>"
        f"<p><code>{escape(address)}</code></p>{token}</div></div>"
    )
