"""The command line."""

import os

__all__ = ["main"]


def main() -> None:
    # The matrices are small, so further BLAS threads would only spin. This must precede numpy's import.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from ilish_services.cli._app import run

    run()
