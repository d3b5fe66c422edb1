"""Lessons in a frame on another site's page."""

from typing import Any

from jupyter_server.base.handlers import JupyterHandler


class Embeddable(JupyterHandler):
    """A page that the origins of `--allow-embedding` may frame. Other pages stay closed."""

    @property
    def content_security_policy(self) -> str:
        return " ".join(["frame-ancestors 'self'", *self.settings["embedders"]])

    def flush(self, include_footers: bool = False) -> Any:
        # In another site's frame a browser takes only secure cookies, kept apart for that site.
        # It sends this header only where such cookies work: over HTTPS, and on loopback.
        if self.settings["embedders"] and self.request.headers.get("Sec-Fetch-Dest") == "iframe":
            for cookie in vars(self).pop("_new_cookie", {}).values():
                cookie.update({"samesite": "None", "secure": True})
                self.add_header("Set-Cookie", f"{cookie.OutputString()}; Partitioned")
        return super().flush(include_footers)
