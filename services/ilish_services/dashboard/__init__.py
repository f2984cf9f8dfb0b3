"""The front end. Its pages read the published snapshot. Only the data page opens the warehouse."""

from ilish_services.dashboard._server import DashboardServer

__all__ = ["DashboardServer"]
