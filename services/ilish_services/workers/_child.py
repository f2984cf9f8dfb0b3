"""The program of a worker process: it answers pickled requests until its parent goes."""

import os
import pickle
import queue
import sys
import threading
import traceback
from typing import BinaryIO


def send(pipe: BinaryIO, message: object) -> None:
    """Frame the message, so that one which cannot be unpickled does not spoil the next."""
    content = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    pipe.write(len(content).to_bytes(8))
    pipe.write(content)
    pipe.flush()


def receive(pipe: BinaryIO) -> bytes:
    """The next message, still pickled. Raises EOFError if the other end has gone."""
    size = int.from_bytes(pipe.read(8))
    content = pipe.read(size)
    if not size or len(content) < size:
        raise EOFError
    return content


def _listen(pipe: BinaryIO, requests: "queue.SimpleQueue[bytes]") -> None:
    try:
        while True:
            requests.put(receive(pipe))
    except EOFError:
        os._exit(0)  # even in the middle of a fit, which nobody now waits for


def take_input() -> BinaryIO:
    """Move the parent's pipe off standard input, which then holds nothing.

    On Windows, importing numpy asks about standard input, and hangs while a thread is reading that pipe
    (numpy issue 24290).
    """
    pipe = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    return pipe


def end_with_parent() -> None:
    """For a child that is asked nothing: end when the parent's pipe closes, even if it was killed."""
    pipe = take_input()
    threading.Thread(target=lambda: (os.read(pipe.fileno(), 1), os._exit(0)), daemon=True).start()


def main() -> None:
    # A plugin that prints or reads must not reach the pipes.
    asked, answers = take_input(), os.fdopen(os.dup(1), "wb")
    # A service on Windows may have no standard error.
    os.dup2(sys.stderr.fileno() if sys.stderr else os.open(os.devnull, os.O_WRONLY), 1)
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(asked, requests), daemon=True).start()
    while True:
        request = requests.get()
        try:
            function, arguments = pickle.loads(request)
            send(answers, ("returned", function(*arguments)))
        except BaseException as error:  # a panic in polars is no Exception
            send(answers, ("raised", f"{type(error).__name__}: {error}\n{traceback.format_exc()}"))
