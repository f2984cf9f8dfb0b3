"""Reference points from catch and resilience (Froese et al. 2017)."""

from typing import Any

from ilish import Method, hookimpl
from ilish_plugins._froese.settings import CmsySettings
from ilish_plugins.cmsy._method import Cmsy
from ilish_plugins.cmsy.bsm import Bsm, BsmSettings

__all__ = ["Bsm", "BsmSettings", "Cmsy", "CmsySettings"]


@hookimpl
def ilish_methods() -> list[Method[Any]]:
    return [Cmsy()]
