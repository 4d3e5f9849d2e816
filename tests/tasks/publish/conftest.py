import shutil

import pytest


@pytest.fixture
def page():
    from playwright.sync_api import sync_playwright

    if not (chromium := shutil.which("chromium") or shutil.which("google-chrome")):
        pytest.skip("no chromium on the path")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        page.problems = []
        page.on("pageerror", lambda error: page.problems.append(error))
        page.on("request", lambda r: r.url.startswith("http") and page.problems.append(r.url))
        yield page
