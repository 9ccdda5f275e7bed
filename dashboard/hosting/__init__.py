"""Where the server listens, whom it answers, and how a class finds it."""

from dashboard.hosting.site import Site

__all__ = ["Site"]
