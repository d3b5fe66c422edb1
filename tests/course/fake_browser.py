"""A browser's storage and the messages of its tabs, with every delivery under the test's control.

It follows frontend/memory.js, which the browser tests run for real.
"""

from collections import deque


class Tab:
    def __init__(self, storage, tabs, memory):
        self.storage, self.tabs, self.memory = storage, tabs, memory
        self.to_kernel, self.to_browser, self.notices = deque(), deque(), []
        memory.send = self.to_browser.append
        items = {k.removeprefix(memory.key): v for k, v in storage.items() if memory.key in k}
        if memory.old_key in storage:
            items["old copy"] = storage[memory.old_key]
        self.to_kernel.append({"items": items, "opening": True})
        tabs.append(self)

    def step(self):
        """Deliver one message, if any is waiting."""
        if self.to_browser:
            self._do(self.to_browser.popleft())
        elif self.to_kernel:
            self.memory._handle_custom_msg(self.to_kernel.popleft(), [])
        else:
            return False
        return True

    def flush(self):
        """The browser has the kernel's messages, as it has by the time feedback shows."""
        while self.to_browser:
            self.step()

    def press(self, button):
        self.to_kernel.append({"pressed": button})
        settle(self.tabs)

    def close(self):
        self.tabs.remove(self)

    def _do(self, message):
        if message["job"] == "announce":
            self.notices.append(message["text"])
        for name, text in message.get("items", {}).items():
            if name == "old copy":
                self.storage.pop(self.memory.old_key, None)
            elif self.storage.get(key := self.memory.key + name) != text:
                self.storage[key] = text
                for tab in self.tabs:
                    if tab is not self and tab.memory.key == self.memory.key:
                        tab.to_kernel.append({"items": {name: text}, "opening": False})


def settle(tabs):
    for _ in range(1000):
        if not [tab for tab in tabs if tab.step()]:
            return
    raise AssertionError("The tabs never stop writing to each other.")
