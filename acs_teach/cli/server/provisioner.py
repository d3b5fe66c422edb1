"""Kernels whose imports, which are most of their cost, are done before a page asks for them.

`launch_kernel.py` is the other half.
"""

import asyncio
import json
import os
import signal
import subprocess
import sys
from contextlib import suppress
from importlib.metadata import EntryPoint
from pathlib import Path
from typing import Any

from jupyter_client.launcher import launch_kernel
from jupyter_client.provisioning.factory import KernelProvisionerFactory
from jupyter_client.provisioning.local_provisioner import LocalProvisioner

COMMAND = [sys.executable, "-P", str(Path(__file__).with_name("launch_kernel.py"))]
# Many small kernels share the machine, so a thread pool in each would only cost memory and time.
# Nor could a process with one be forked.
ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)
NAME = "acs-teach"


def _start(*words: str, **options: Any) -> "subprocess.Popen[bytes]":
    env = os.environ | ONE_THREAD
    return launch_kernel([*COMMAND, *words], stdin=subprocess.PIPE, env=env, bufsize=0, **options)


def _send(process: Any, order: bytes) -> None:
    """This blocks if the order is long and the process is still importing."""
    while order:
        order = order[process.stdin.write(order) :]


def _end(process: Any) -> None:
    with process:  # Closes its pipe, and reaps it.
        process.kill()


class Child:
    """A forked kernel, with as much of `Popen` as Jupyter uses. It is not the server's child."""

    stdin = stdout = stderr = None

    def __init__(self, pid: int) -> None:
        self.pid = pid
        self._born = self._birth()

    def _birth(self) -> bytes | None:
        """When the living process with this id began. An id alone may be used again."""
        with suppress(FileNotFoundError, ProcessLookupError):
            stat = Path(f"/proc/{self.pid}/stat").read_bytes()
            state, *fields = stat.rpartition(b")")[2].split()
            threads, began = int(fields[16]), fields[18]
            return None if state in b"ZX" and threads <= 1 else began
        return None

    def poll(self) -> int | None:
        return None if self._born and self._born == self._birth() else 1

    wait = poll  # Jupyter waits only for a process that has ended.

    def send_signal(self, number: int) -> None:
        # Its whole group, unless it is too young to have one.
        for send in (os.killpg, os.kill) if self.poll() is None else ():
            with suppress(ProcessLookupError):
                return send(self.pid, number)

    def kill(self) -> None:
        self.send_signal(signal.SIGKILL)


class Forked:
    """One parent holds the imports, and each kernel is a fork of it that shares their memory."""

    def __init__(self) -> None:
        self._lifeline, _ = os.pipe()  # The other end closes, and kernels end, as the server exits.
        self._turn, self._closed = asyncio.Lock(), False
        self._start_parent()

    def _start_parent(self) -> None:
        replies, theirs = os.pipe()
        files = theirs, self._lifeline
        self._parent = _start("forked", *map(str, files), pass_fds=files)
        os.close(theirs)
        self._replies = replies

    def _fork(self, order: bytes) -> Child | None:
        with suppress(BrokenPipeError, ValueError):  # The parent is dead, or its pipe closed.
            _send(self._parent, order)
            if reply := os.read(self._replies, 32):
                return Child(int(reply))
        return None

    async def launch(self, order: bytes) -> Child | None:
        async with self._turn:
            for _ in range(2):
                if child := await asyncio.to_thread(self._fork, order):
                    return child
                if self._closed:
                    break
                _end(self._parent)  # It has died. Its children live on.
                os.close(self._replies)
                self._start_parent()
        return None

    def close(self) -> None:
        self._closed = True
        _end(self._parent)


class Warm:
    """One spare process holds the imports, and becomes the next kernel."""

    PAUSE = 2  # Seconds before the next spare starts, which leaves the processor to the page.

    def __init__(self) -> None:
        self._spare: Any = None
        self._timer: asyncio.TimerHandle | None = None
        self._refill()

    def _refill(self) -> None:
        self._spare = _start("warm")

    async def launch(self, order: bytes) -> Any:
        process, self._spare = self._spare, None
        if process is None:
            return None
        self._timer = asyncio.get_running_loop().call_later(self.PAUSE, self._refill)
        try:
            await asyncio.to_thread(_send, process, order)
        except OSError:
            return _end(process)
        process.stdin.close()
        return process

    def close(self) -> None:
        if self._timer:
            self._timer.cancel()
        if self._spare:
            _end(self._spare)
        self._spare = None


class ReadyProvisioner(LocalProvisioner):
    """Takes a kernel from its server's `source`, or starts a plain one if that has none to give."""

    async def launch_kernel(self, cmd: list[str], **kwargs: Any) -> Any:
        manager: Any = self.parent
        source, cwd = manager.parent.source, kwargs.get("cwd") or os.getcwd()
        order = {"id": self.kernel_id, "flags": cmd[len(COMMAND) :], "env": kwargs["env"]}
        process = source and await source.launch(f"{json.dumps(order | {'cwd': cwd})}\n".encode())
        if not process:
            return await super().launch_kernel(cmd, **kwargs)
        self.process, self.pid, self.cwd = process, process.pid, cwd
        if isinstance(source, Warm):
            self.pgid = process.pid
        return self.connection_info


# Registered here and not in pyproject.toml, since it is of no use to any other Jupyter server.
KernelProvisionerFactory.provisioners[NAME] = EntryPoint(
    NAME, f"{__name__}:{ReadyProvisioner.__name__}", KernelProvisionerFactory.GROUP_NAME
)
