"""Times a visitor's clicks in Chromium, then has twenty visitors browse while stocks are refitted.

python benchmarks/viewers.py HOME [HOME ...]

Give the working folders that benchmarks/scale.py leaves. The twenty visit the first.
"""

import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

from measure import ILISH
from playwright.sync_api import Browser, Page, expect, sync_playwright

from ilish_services.dashboard import DashboardServer

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
VIEWERS, REPEATS, LONGEST_SECONDS = 20, 7, 600


def server(home: str) -> DashboardServer:
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    return DashboardServer(Path(home).absolute(), "127.0.0.1", port)


def visit(page: Page, number: int) -> tuple[float, float]:
    """The seconds to open a stock from the overview, and to see a slider's outcome."""
    page.locator(".il-brand").click()
    page.locator(".il-spr").first.wait_for()
    page.locator("[data-test-script-state=notRunning]").wait_for()
    started = time.perf_counter()
    page.locator(".il-stock a").nth(number % 15).click()
    page.locator(".il-verdict").wait_for()
    outcome = page.locator(".il-counts b").nth(1)
    page.get_by_role("slider").first.wait_for()
    page.locator("[data-test-script-state=notRunning]").wait_for()
    opened, before = time.perf_counter(), outcome.inner_text()
    page.get_by_role("slider").first.press("Home")
    page.wait_for_function("old => document.querySelectorAll('.il-counts b')[1].innerText != old", arg=before)
    return opened - started, time.perf_counter() - opened


def crowd(browser: Browser, url: str, home: str) -> None:
    pages = [browser.new_page() for _ in range(VIEWERS)]
    for page in pages:
        page.set_default_timeout(120_000)
        page.goto(url)
    visits, errors, deadline = 0, 0, time.monotonic() + LONGEST_SECONDS
    with subprocess.Popen([*ILISH, "assess", "--force", "--home", home]) as night:
        while (night.poll() is None or visits < VIEWERS) and time.monotonic() < deadline:
            # All ask at once, and then each is checked.
            for page in pages:
                page.locator(".il-brand" if visits // VIEWERS % 2 else ".il-stock a").first.click()
            for page in pages:
                shown = page.locator(".il-spr" if visits // VIEWERS % 2 else ".il-verdict").first
                expect(shown, f"The page at {page.url} did not open.").to_be_visible(timeout=120_000)
                errors += page.locator(".stException").count()
            visits += VIEWERS
    print(
        f"\n{VIEWERS} visitors saw {visits} pages and {errors} errors. The assessment exited "
        f"{night.returncode}."
    )


def main() -> None:
    print("| Folder | Open a stock (s) | Move a slider (s) |\n| --- | --- | --- |")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        for home in sys.argv[1:]:
            with server(home) as site, browser.new_page() as page:
                page.goto(site.url)
                visit(page, REPEATS)  # the first imports the method
                opening, sliding = zip(*(visit(page, number) for number in range(REPEATS)), strict=True)
            print(f"| {Path(home).name} | {median(opening):.2f} | {median(sliding):.2f} |", flush=True)
        with server(sys.argv[1]) as site:
            crowd(browser, site.url, sys.argv[1])


if __name__ == "__main__":
    main()
