"""The script that starts a lesson's kernel."""

import sys

if __name__ == "__main__":
    # No lesson page can use the debugger or the completer, and they are slow to import.
    sys.modules.update(dict.fromkeys(["debugpy", "jedi"]))  # type: ignore[arg-type]

    import zmq
    from ipykernel.kernelapp import IPKernelApp

    class LessonKernel(IPKernelApp):
        def init_iopub(self, context: zmq.Context) -> None:  # type: ignore[type-arg]
            context.sndhwm = 0  # By default, widget updates are dropped once 1,000 are queued.
            super().init_iopub(context)

    LessonKernel.launch_instance()
