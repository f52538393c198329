"""A section that a shipped tariff file acts on cannot be missing from docs/coverage.md, nor be called not covered."""

import re

import pytest

from tests.docs.pages import ROOT, page, rows

SHORT_NAMES = {"granite-pa": "PA", "granite-va": "VA", "granite-voip-2012": "VoIP", "sage-ct": "CT", "granite-ia": "IA"}
FILINGS = [path for path in sorted((ROOT / "tariffs/filings").glob("*.yaml")) if path.stem != "example-interstate"]


def sections(text):
    return set(re.findall(r"\d+(?:\.\w+)*", text))


def within(section, other):
    return f"{section}.".startswith(f"{other}.")


@pytest.mark.parametrize("filing", FILINGS, ids=lambda path: path.stem)
def test_every_cited_section_is_automated_or_done_by_hand(filing):
    cited = sections(" ".join(re.findall(r'section: "(.*?)"', filing.read_text(encoding="utf-8"))))
    own = [row for row in rows(page("coverage.md")) if SHORT_NAMES[filing.stem] in row["Tariff"].split(", ")]
    covered = sections(" ".join(row["§"] for row in own if row["Automated"] or row["By hand"]))
    left_out = sections(" ".join(row["§"] for row in own)) - covered

    assert cited
    # A file may cite a whole section that the table takes part by part.
    assert [each for each in cited if not any(within(each, row) or within(row, each) for row in covered)] == []
    assert [each for each in cited if any(within(each, row) for row in left_out)] == []
