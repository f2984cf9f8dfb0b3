"""The front end. Its pages read the published snapshot, and never the warehouse."""

from ilish_services.dashboard._server import DashboardServer

__all__ = ["DashboardServer"]
