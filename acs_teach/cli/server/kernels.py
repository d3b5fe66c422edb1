"""One kernel for each open page: how it starts, how many there may be, and when it ends."""

from contextvars import ContextVar
from datetime import UTC, datetime
from typing import Any

import zmq
from jupyter_client.asynchronous.client import AsyncKernelClient
from jupyter_client.channels import AsyncZMQSocketChannel
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from tornado.web import HTTPError
from traitlets import Float, Int, Type

from acs_teach.cli.server.limits import ZMQ_SOCKETS_PER_PAGE
from acs_teach.cli.server.provisioner import COMMAND, NAME, ONE_THREAD, Forked, Warm

# Voilà does not tell a request which kernel it started.
started_kernel: ContextVar[str] = ContextVar("started_kernel", default="")


class ThisPython(KernelSpecManager):
    """Runs every notebook in the server's own Python, whatever other kernels are installed."""

    def find_kernel_specs(self) -> dict[str, str]:
        return {"python3": ""}

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        flags = ["-f", "{connection_file}", "--HistoryManager.enabled=False"]
        return KernelSpec(
            argv=[*COMMAND, *flags],
            display_name="Python 3",
            language="python",
            env=ONE_THREAD,
            metadata={"kernel_provisioner": {"provisioner_name": NAME}},
        )


class _Outputs(AsyncZMQSocketChannel):
    async def get_msg(self, timeout: float | None = None) -> dict[str, Any]:  # type: ignore[override]
        # Only the greeting has a timeout: it waits for a fifth of a second of silence.
        return await super().get_msg(timeout and min(timeout, 0.005))


class CellRunner(AsyncKernelClient):
    """What Voilà runs a page's cells through, less its waiting and its heartbeat thread."""

    iopub_channel_class = Type(_Outputs)

    def start_channels(self, *_: Any, **__: Any) -> None:
        # It calls before the kernel listens, and by default tries again only after 100 to 200 ms.
        self.context.setsockopt(zmq.RECONNECT_IVL, 20)
        self.context.setsockopt(zmq.RECONNECT_IVL_MAX, 200)
        super().start_channels(stdin=False, hb=False, control=False)


class ClassKernels(AsyncMappingKernelManager):
    max_kernels = Int(120, config=True)
    idle_seconds = Float(0, config=True, help="How long an unused page lives; 0 for ever.")
    unclaimed_seconds = Float(180, config=True, help="How long to wait for a page to connect.")
    source: Forked | Warm | None = None  # With none, each kernel does its own imports.

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.claimed: set[str] = set()
        self.starting: set[str] = set()
        # All kernels share one ZeroMQ context, which by default stops at 1,023 sockets.
        sockets = self.context.get(zmq.MAX_SOCKETS) + ZMQ_SOCKETS_PER_PAGE * self.max_kernels
        self.context.set(zmq.MAX_SOCKETS, min(sockets, self.context.get(zmq.SOCKET_LIMIT)))

    async def start_kernel(self, **kwargs: Any) -> str:  # type: ignore[override]
        # A whole class arrives at once, so kernels that are not listed yet must count too.
        if len(self.starting.union(self.list_kernel_ids())) >= self.max_kernels:
            raise HTTPError(503, "All %d places are taken (--max-kernels).", self.max_kernels)
        kernel_id = self.new_kernel_id()
        started_kernel.set(kernel_id)
        self.starting.add(kernel_id)
        try:
            return await super().start_kernel(kernel_id=kernel_id, **kwargs)
        finally:
            self.starting.remove(kernel_id)

    def start_watching_activity(self, kernel_id: str) -> None:
        """Jupyter checks and parses each of a kernel's messages here. Only the time is needed."""
        super().start_watching_activity(kernel_id)
        kernel: Any = self.get_kernel(kernel_id)

        def heard(_: Any) -> None:
            kernel.last_activity, kernel.execution_state = datetime.now(UTC), "idle"

        kernel._activity_stream.on_recv(heard)

    def notify_connect(self, kernel_id: str) -> None:
        super().notify_connect(kernel_id)
        self.claimed.add(kernel_id)

    async def release(self, kernel_id: str) -> None:
        """End a kernel at once, if it is still there. A lesson keeps nothing on the server."""
        if kernel_id in self and not self.get_kernel(kernel_id).shutting_down:
            await self.shutdown_kernel(kernel_id, now=True)

    async def release_unused(self) -> None:
        self.claimed.intersection_update(self.list_kernel_ids())
        for kernel_id in set(self.list_kernel_ids()) - self.starting:  # Those have no clock yet.
            limit = self.idle_seconds if kernel_id in self.claimed else self.unclaimed_seconds
            if kernel_id in self and 0 < limit < self._quiet_seconds(kernel_id):
                await self.release(kernel_id)

    def _quiet_seconds(self, kernel_id: str) -> float:
        kernel: Any = self.get_kernel(kernel_id)
        return (datetime.now(UTC) - kernel.last_activity).total_seconds()
