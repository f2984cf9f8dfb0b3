"""Fills a working folder with the simulated fishery, and never one that holds real data."""

from pathlib import Path

from ilish import IlishError
from ilish_services._home import read_toml
from ilish_services._workspace import Workspace
from ilish_services.demo._fishery import simulate
from ilish_services.demo._office import simulate_office
from ilish_warehouse import LoadReport, read_catalogue


def write_demo(folder: Path, seed: int = 0, species: int | None = None, rich: bool = False) -> None:
    """Only the files, with their settings as ilish.toml."""
    if folder.exists() and any(folder.iterdir()):
        raise IlishError(
            f"{folder} is not empty, and simulated files must not replace real ones. Name a new folder."
        )
    config = (simulate if rich else simulate_office)(folder, seed, species).config
    (folder / "ilish.toml").write_text(config, encoding="utf-8")


def prepare_demo(
    workspace: Workspace, seed: int = 0, species: int | None = None, rich: bool = False
) -> LoadReport:
    """Write the files to the folder `simulated`, and load them. Doing it again changes nothing.

    A folder that holds the rich fishery keeps it, since the two kinds of files count the same catch.
    """
    home = workspace.home
    with home.warehouse.connect() as db:
        stocks = read_catalogue(db).stocks
    elsewhere = "Give the demo a folder of its own: ilish demo --home ilish-demo"
    if any(stock.data and not stock.simulated for stock in stocks.values()):
        raise IlishError(f"{home.path} holds real data, which simulated data must not join. {elsewhere}")
    folder = home.path / "simulated"
    recipe, made = folder / "recipe.txt", f"seed {seed}, species {species or 'all'}\n"
    held = recipe.read_text(encoding="utf-8") if recipe.exists() else None
    if not (rich := rich or held == made):
        made += "as a poor office knows it\n"
    # Without a recipe, nothing says which kind of files were loaded.
    if stocks and held != made:
        raise IlishError(f"{home.path} holds another simulated fishery. {elsewhere}-2")
    fishery = (simulate if rich else simulate_office)(folder, seed, species)
    recipe.write_text(made, encoding="utf-8")
    if not read_toml(home.config_path):  # a user's own settings stay
        home.config_path.write_text(fishery.config, encoding="utf-8")
    return workspace.load(*fishery.files)
