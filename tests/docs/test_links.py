import re

from tests.docs.pages import ROOT


def prose(path):
    return re.sub(r"```.*?```", "", path.read_text(encoding="utf-8"), flags=re.DOTALL)


def anchors(path):
    headings = re.findall(r"^#+ (.*)", prose(path), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def leads_somewhere(link, source):
    name, _, anchor = link.partition("#")
    target = source.parent / name if name else source
    return target.exists() and (not anchor or anchor in anchors(target))


def test_every_link_leads_to_a_page_and_heading():
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    links = [(link, path) for path in pages for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose(path))]

    assert links
    assert [f"{path.name}: {link}" for link, path in links if not leads_somewhere(link, path)] == []
