"""A seeded simulator of a Bay of Bengal fishery whose true status is known."""

from ilish_services.demo._fishery import Fishery, simulate

__all__ = ["Fishery", "simulate"]
