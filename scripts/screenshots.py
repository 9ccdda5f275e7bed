"""Take screenshots of pages at a laptop's, a projector's and a phone's size.

    python scripts/screenshots.py / "/year?scope=hvdc" --out shots

It starts a server of its own, unless --url names one. Console errors and error notices fail the run.
"""

from __future__ import annotations

import argparse
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, Page, Playwright, sync_playwright

SIZES = {"laptop": (1440, 900), "projector": (1280, 720), "phone": (390, 844)}

# True once the page is built, no callback or year is under way, and all graphs and equations are drawn.
SETTLED = """async () => {
    const all = (parts) => [...document.querySelectorAll(parts)];
    const lacking = (parts, drawn) => all(parts).some(part => !part.querySelector(drawn));
    const busy = () => !document.querySelector("#page > *")
        || document.querySelector("._dash-loading-callback, .working, .dash-graph--pending")
        || document.querySelector("#page [aria-busy=true]")
        || lacking(".block.chart, .dash-graph", ".main-svg") || lacking(".learn-equation", "mjx-container");
    for (let calm = 0, end = Date.now() + 120000; calm < 4; calm = busy() ? 0 : calm + 1) {
        if (Date.now() > end) throw new Error("The page did not settle");
        await new Promise(resolve => requestAnimationFrame(() => setTimeout(resolve, 40)));
    }
}"""


def settle(page: Page) -> None:
    page.evaluate(SETTLED)


def chromium() -> str | None:
    """The system's Chromium if there is one. With None, Playwright takes its own."""
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


def launch(playwright: Playwright) -> Browser:
    return playwright.chromium.launch(executable_path=chromium())


@contextmanager
def serving(arguments: Sequence[str] = (), command: Sequence[Any] = (), **options: Any) -> Iterator[str]:
    """Run `nordloss serve` on a free port, and give its address."""
    command = [
        *(command or [sys.executable, "-m", "dashboard"]),
        "serve",
        "--no-browser",
        "--port",
        "0",
        *arguments,
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options) as server:
        try:
            address = re.search(r"http://[^/]+", server.stdout.readline() if server.stdout else "")
            if address is None:
                raise RuntimeError("The server did not start.")
            yield address.group()
        finally:
            server.terminate()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("paths", nargs="+", help="such as /losses?segment=300")
    parser.add_argument("--out", type=Path, required=True, help="the folder for the PNG files")
    parser.add_argument("--url", help="a server that is already running")
    parser.add_argument("--size", choices=SIZES, action="append", help="only this size; may be repeated")
    parser.add_argument("--full", action="store_true", help="the whole page, not only the first screen")
    options = parser.parse_args()
    errors: list[str] = []
    with nullcontext(options.url) if options.url else serving() as url, sync_playwright() as playwright:
        page = launch(playwright).new_page()
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("console", lambda message: errors.append(message.text) if message.type == "error" else None)
        for path in options.paths:
            name = re.sub(r"\W+", "-", path).strip("-") or "hour"
            for size in options.size or SIZES:
                width, height = SIZES[size]
                page.set_viewport_size({"width": width, "height": height})
                page.goto(url.rstrip("/") + path)
                settle(page)
                errors += page.locator(".notice.error:visible").all_inner_texts()
                file = options.out / f"{name}-{size}.png"
                page.screenshot(path=file, full_page=options.full, animations="disabled")
                print(file)
    if errors:
        sys.exit("\n".join(errors))


if __name__ == "__main__":
    main()
