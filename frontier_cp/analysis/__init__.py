"""What users call."""

from ..moved import forwarding

__all__ = ["detect"]  # noqa: F822
__getattr__ = forwarding(__name__)
