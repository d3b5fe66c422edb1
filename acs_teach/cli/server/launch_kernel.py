"""The script behind every kernel.

    launch_kernel.py FLAGS...                 is a kernel
    launch_kernel.py warm                     imports what lessons need, then waits to become one
    launch_kernel.py forked REPLIES LIFELINE  imports the same, then forks one for each order

An order is a line of JSON on standard input, with a kernel's id, flags, environment and folder.
"""

import gc
import json
import os
import pkgutil
import signal
import sys
import threading
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

# What IPython and the lessons import only when they first need it.
LATE_IMPORTS = (
    "IPython.core.completerlib",
    "IPython.core.debugger",
    "IPython.core.logger",
    "IPython.core.magics",
    "IPython.core.oinspect",
    "IPython.extensions.storemagic",
    "ipykernel.debugger",
    "ipykernel.kernelapp",
    "mistune.plugins.table",
    "numpy.random",
    "pandas",
    "tornado.platform.asyncio",
)


def preload() -> None:
    """Do what is the same for every page. It must start no thread, and leave no file open."""
    gc.disable()  # Nearly all of this lives for good, so looking for garbage is wasted.
    for name in LATE_IMPORTS:
        with suppress(ImportError):  # They come and go between versions.
            import_module(name)
    for package in ("acs_teach.widgets", "acs_teach.course"):
        for module in pkgutil.walk_packages(import_module(package).__path__, f"{package}."):
            import_module(module.name)
    gc.freeze()  # A collection writes to every object that it visits, which unshares the memory.
    gc.enable()


def fork_for_each_order(replies: int, lifeline: int) -> dict[str, Any]:
    """Returns only in a child, with its order. The parent ends when the server does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # Then Linux reaps the children.
    for line in sys.stdin.buffer:
        if not (child := os.fork()):
            os.setsid()
            os.close(replies)
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            threading.Thread(target=_end_with_server, args=[lifeline], daemon=True).start()
            order = json.loads(line)
            order["flags"].append("--IPKernelApp.parent_handle=1")  # Outlive this parent, quietly.
            return order
        with suppress(BrokenPipeError):
            os.write(replies, b"%d\n" % child)
    os._exit(0)


def _end_with_server(lifeline: int) -> None:
    os.read(lifeline, 1)  # Nothing is ever sent, so this returns when the server has gone.
    os.killpg(0, signal.SIGKILL)


def take_order(order: dict[str, Any]) -> list[str]:
    """Become what a process started afresh for this page would be. Returns the kernel's flags."""
    import numpy as np
    import pandas as pd

    with open(os.devnull) as nothing:
        os.dup2(nothing.fileno(), 0)
    sys.stdin = open(0, closefd=False)  # noqa: SIM115 (The old one may hold the next order.)
    os.environ.update(order["env"])
    os.chdir(order["cwd"])
    np.random.seed()  # noqa: NPY002 (Python reseeds its own generator after a fork.)
    pd.set_option("display.max_columns", 20)  # Its default in a notebook, chosen on import.
    with suppress(OSError):  # Its command line is not its own, so give `top` a name to show.
        Path("/proc/self/comm").write_text(f"kernel-{order['id'][:8]}")
    return order["flags"]


def hush_widgets_in_cells(shell: Any) -> None:
    """While the cells run no browser listens, and one asks for all state when it connects.

    So the hundreds of messages that widgets send meanwhile would be signed, checked and read for
    nothing. Only those of an Output are needed, because the server fills it in.
    """
    from ipykernel.comm.comm import BaseComm

    publish = BaseComm.publish_msg
    outputs = set()

    def hushed(comm: Any, kind: str, data: Any = None, *args: Any, **more: Any) -> None:
        comm.kernel = shell.kernel  # A widget sends nothing until its comm has this.
        is_widget = comm.target_name == "jupyter.widget"
        if is_widget and kind == "comm_open" and data["state"].get("_model_name") == "OutputModel":
            outputs.add(comm.comm_id)
        if not is_widget or comm.comm_id in outputs:
            publish(comm, kind, data, *args, **more)

    shell.events.register("pre_run_cell", lambda _: setattr(BaseComm, "publish_msg", hushed))
    shell.events.register("post_run_cell", lambda _: setattr(BaseComm, "publish_msg", publish))


def run_kernel(flags: list[str]) -> None:
    import zmq
    from ipykernel.kernelapp import IPKernelApp

    class LessonKernel(IPKernelApp):
        def init_iopub(self, context: zmq.Context) -> None:  # type: ignore[type-arg]
            context.sndhwm = 0  # By default, widget updates are dropped once 1,000 are queued.
            super().init_iopub(context)

        def init_code(self) -> None:
            if widgets := sys.modules.get("ipywidgets"):
                widgets.register_comm_target()  # It does so on import, but only inside a kernel.
            hush_widgets_in_cells(self.shell)
            super().init_code()

    gc.set_threshold(20_000)  # A page makes many objects that last, and little garbage.
    sys.argv[1:] = flags
    LessonKernel.launch_instance()


if __name__ == "__main__":
    # No lesson page can use the debugger or the completer, and they are slow to import.
    sys.modules.update(dict.fromkeys(["debugpy", "jedi"]))  # type: ignore[arg-type]
    match sys.argv[1:]:
        case ["forked", replies, lifeline]:
            preload()
            run_kernel(take_order(fork_for_each_order(int(replies), int(lifeline))))
        case ["warm"]:
            preload()
            if line := sys.stdin.buffer.readline():
                run_kernel(take_order(json.loads(line)))
        case flags:
            run_kernel(flags)
