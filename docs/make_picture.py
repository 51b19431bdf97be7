"""Writes docs/report.png, the README's picture of reports/report.html. Run: python docs/make_picture.py

It needs the extra `test`, and Chromium on the PATH.
"""

import io
import shutil
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

DOCS = Path(__file__).resolve().parent


def screenshot() -> bytes:
    """The top of the report."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        raise SystemExit("there is no Chromium on the PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-background-networking"])
        page = browser.new_context(offline=True, viewport={"width": 900, "height": 660}).new_page()
        page.goto((DOCS.parent / "reports/report.html").as_uri())
        return page.screenshot()


if __name__ == "__main__":
    # A palette makes the file about a third of the size.
    picture = Image.open(io.BytesIO(screenshot())).convert("RGB").quantize(256, Image.Quantize.FASTOCTREE)
    picture.save(DOCS / "report.png", optimize=True)
