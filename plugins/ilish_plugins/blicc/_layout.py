"""The places in theta that the integrated model's tests read."""

from ilish_plugins.blicc._kernel.layout import LINF, LOG_ALPHA, LOG_M_K

__all__ = ["LINF", "LOG_ALPHA", "LOG_M_K"]
