"""Reads the tables and examples of the manual's pages."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def under(heading, text):
    return text.split(f"## {heading}\n")[1].split("\n## ")[0]


def rows(text):
    """Those of the text's one table, each by its column headings."""
    [table] = re.findall(r"(?:^\|.*\n)+", text, re.MULTILINE)
    headings, _, *body = ([cell.strip() for cell in line[1:-1].split("|")] for line in table.splitlines())
    return [dict(zip(headings, cells, strict=True)) for cells in body]
