"""Fills a working folder with the simulated fishery, and never one that holds real data."""

from pathlib import Path

from ilish import IlishError
from ilish_services._home import read_toml
from ilish_services._workspace import Workspace
from ilish_services.demo._fishery import simulate
from ilish_warehouse import LoadReport, read_catalogue


def write_demo(folder: Path, seed: int = 0, species: int | None = None) -> None:
    """Only the files, with their settings as ilish.toml."""
    if folder.exists() and any(folder.iterdir()):
        raise IlishError(
            f"{folder} is not empty, and simulated files must not replace real ones. Name a new folder."
        )
    config = simulate(folder, seed, species).config
    (folder / "ilish.toml").write_text(config, encoding="utf-8")


def prepare_demo(workspace: Workspace, seed: int = 0, species: int | None = None) -> LoadReport:
    """Write the files to the folder `simulated`, and load them. Doing it again changes nothing."""
    home = workspace.home
    with home.warehouse.connect() as db:
        stocks = read_catalogue(db).stocks
    elsewhere = "Give the demo a folder of its own: ilish demo --home ilish-demo"
    if any(stock.data and not stock.simulated for stock in stocks.values()):
        raise IlishError(f"{home.path} holds real data, which simulated data must not join. {elsewhere}")
    folder = home.path / "simulated"
    recipe, made = folder / "recipe.txt", f"seed {seed}, species {species or 'all'}\n"
    if stocks and recipe.exists() and recipe.read_text(encoding="utf-8") != made:
        raise IlishError(f"{home.path} holds another simulated fishery. {elsewhere}-2")
    folder.mkdir(exist_ok=True)
    fishery = simulate(folder, seed, species)
    recipe.write_text(made, encoding="utf-8")
    if not read_toml(home.config_path):  # a user's own settings stay
        home.config_path.write_text(fishery.config, encoding="utf-8")
    return workspace.load(*fishery.files)
