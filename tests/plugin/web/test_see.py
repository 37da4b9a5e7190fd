"""The page on the example building, with real clicks."""

from playwright.sync_api import expect

from servers import footings
from viewing import checked, opened, viewing


def test_the_page_lists_the_anchors(browser, tmp_path):
    (tmp_path / "model.ifc").write_bytes(footings())
    with viewing(tmp_path / "model.ifc") as viewed, opened(browser, viewed) as page:
        expect(checked(page).locator(".row.anchor")).to_have_count(4)
