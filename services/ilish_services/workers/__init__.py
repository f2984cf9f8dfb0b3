"""Worker processes, and the jobs that they carry out. Nothing here imports the warehouse."""

from ilish_services.workers._executors import Lanes, open_lanes
from ilish_services.workers._job import Ending, Job, carry_out
from ilish_services.workers._process import WorkerProcess

__all__ = ["Ending", "Job", "Lanes", "WorkerProcess", "carry_out", "open_lanes"]
