"""The service that loads the inbox and reassesses."""

from ilish_services.scheduler._doctor import examine
from ilish_services.scheduler._service import Scheduler

__all__ = ["Scheduler", "examine"]
