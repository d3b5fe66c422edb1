"""The class board: the room's surveys and votes, for the projector.

Lesson pages post numbers to `handlers`, and `room` keeps them. All that needs a lesson or any
statistics is done in a process of its own, the `worker`, so that the server never waits for it.
"""
