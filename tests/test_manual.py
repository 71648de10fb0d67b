"""The manual's links lead somewhere, and the README lists every page."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = sorted((ROOT / "docs").glob("*.md"))


def links_of(page):
    return re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text("utf-8"))


def anchors_of(page):
    titles = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", [ROOT / "README.md", *PAGES], ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    targets = [(page.parent / file if file else page, anchor) for file, anchor in links_of(page)]
    assert [(path, at) for path, at in targets if not path.exists() or (at and at not in anchors_of(path))] == []


def test_the_readme_lists_every_page():
    assert set(PAGES) <= {ROOT / file for file, _ in links_of(ROOT / "README.md")}
