from portal.pages.terms import GLOSSARY
from tests.docs.pages import page, rows, under


def terms(heading):
    return [tuple(row.values()) for row in rows(under(heading, page("glossary.md")))]


def test_the_manual_has_the_portals_terms_in_the_portals_words():
    assert terms("In the portal") == GLOSSARY


def test_no_term_is_explained_twice():
    names = [
        term[0].lower() for part in ("In the portal", "More of the trade", "Meetpoint's own") for term in terms(part)
    ]

    assert sorted(names) == sorted(set(names))
