"""The `frontier-cp` command."""

from ..moved import forwarding

__all__ = ["main"]  # noqa: F822
__getattr__ = forwarding(__name__)
