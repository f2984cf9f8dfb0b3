"""A released import path. The method is in `ilish_plugins.bsm`."""

from ilish_plugins.bsm import Bsm, BsmSettings

__all__ = ["Bsm", "BsmSettings"]
