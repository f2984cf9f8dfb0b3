"""Commands that keep running: the scheduler, the dashboard and the demo."""

import signal
import threading
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from ilish._contract.wording import SIMULATED
from ilish_services import Workspace
from ilish_services._home import home_path
from ilish_services.assessing._ahead import compiling_ahead
from ilish_services.cli._assessing import show_assessment
from ilish_services.cli._load import show_load
from ilish_services.cli._shared import HomeOption, progress_bar, show
from ilish_services.dashboard import DashboardServer

commands = typer.Typer()

PortOption = Annotated[int, typer.Option(min=1, max=65535, help="The dashboard's port.")]
HostOption = Annotated[str, typer.Option(help="The address to listen on. 0.0.0.0 opens it to the network.")]
_PORT, _HOST = 8501, "127.0.0.1"


def _stop_on_signal() -> threading.Event:
    stop = threading.Event()
    # Windows sends no SIGTERM. It sends SIGBREAK for Ctrl-Break, and when a console is closed.
    for number in (signal.SIGINT, signal.SIGTERM, getattr(signal, "SIGBREAK", signal.SIGTERM)):
        # From another thread, because the interrupted one may hold the event's lock.
        signal.signal(number, lambda *_: threading.Thread(target=stop.set).start())
    return stop


@commands.command()
def schedule(
    once: Annotated[
        bool, typer.Option("--once", help="Load the inbox, do one night's work, and exit.")
    ] = False,
    home: HomeOption = None,
) -> None:
    """Load what arrives in the inbox, and reassess then and every night."""
    from ilish_services.scheduler import Scheduler

    stop = _stop_on_signal()
    with Scheduler(Workspace(home), stop) as scheduler:
        if once:
            raise typer.Exit(1 if scheduler.run_once() else 0)
        scheduler.start()
        while not stop.wait(0.5):
            pass


@commands.command()
def dashboard(port: PortOption = _PORT, host: HostOption = _HOST, home: HomeOption = None) -> None:
    """Serve the published results."""
    stop = _stop_on_signal()
    with DashboardServer(home_path(home), host, port) as server:
        show(f"The dashboard is at {server.url}")
        server.wait(stop)


@commands.command()
def serve(port: PortOption = _PORT, host: HostOption = _HOST, home: HomeOption = None) -> None:
    """Run the scheduler and the dashboard."""
    from ilish_services.scheduler import Scheduler

    stop, workspace = _stop_on_signal(), Workspace(home)
    with Scheduler(workspace, stop) as scheduler, DashboardServer(workspace.home.path, host, port) as server:
        scheduler.start()
        show(f"The dashboard is at {server.url}")
        server.wait(stop)


@commands.command()
def demo(
    serve: Annotated[bool, typer.Option(help="Serve the dashboard while the stocks are assessed.")] = True,
    species: Annotated[int | None, typer.Option(min=1, help="Simulate only this many species.")] = None,
    seed: Annotated[int, typer.Option(min=0, help="The simulator's seed.")] = 0,
    files_only: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Only write the simulated files, into this new folder.")
    ] = None,
    port: PortOption = _PORT,
    host: HostOption = _HOST,
    home: HomeOption = None,
    rich: Annotated[
        bool, typer.Option("--rich", help="Give every species a catch history and a local life history.")
    ] = False,
) -> None:
    """Simulate a Bay of Bengal fishery, load it, assess it and serve the dashboard."""
    from ilish_services.demo._folder import prepare_demo, write_demo

    if files_only:
        write_demo(files_only, seed, species, rich)
        show(f"{SIMULATED}\nThe simulated files are in {files_only}")
        return
    stop, workspace = _stop_on_signal(), Workspace(home)
    show(f"{SIMULATED}\nSimulating a fishery in {workspace.home.path}")
    with ExitStack() as stack:
        stack.enter_context(compiling_ahead(workspace.home.registry))
        loaded = prepare_demo(workspace, seed, species, rich)
        show_load(loaded)
        if not loaded.ok:
            raise typer.Exit(1)
        if server := stack.enter_context(DashboardServer(workspace.home.path, host, port)) if serve else None:
            show(f"The dashboard is at {server.url} and fills in as results arrive. Ctrl-C stops it.")
        with progress_bar() as progress:
            report = workspace.assess(progress=progress, stop=stop)
        show_assessment(report)
        if server:
            server.wait(stop)
    if report.failed:
        raise typer.Exit(1)
