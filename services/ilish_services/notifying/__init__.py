"""Tells people what changed and what failed. A notifier is off until ilish.toml has its table."""

from ilish_services.notifying._contract import Notice, Notifier
from ilish_services.notifying._post import Post, notifiers

__all__ = ["Notice", "Notifier", "Post", "notifiers"]
