"""Finds the account and the bills that a transaction names."""

import re
from dataclasses import dataclass

from billing.accounts.models import Account, Company
from billing.banking.statement import Transaction
from billing.common.refusals import RefusedError
from billing.ledger.models import OpenItem
from billing.ledger.opening import old_invoices

SHORTEST_NUMBER_FOUND_IN_TEXT = 6
"""A shorter account number could be any number in a bank's text, so it counts only in its own column."""


@dataclass(frozen=True)
class Match:
    account: Account
    bills: list[OpenItem]


def _bare(number: str) -> str:
    return re.sub(r"[^A-Z0-9]", "", number.upper())


def _whole(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![A-Z0-9])(?<![0-9][.,-]){pattern}(?![A-Z0-9])(?![.,-][0-9])", re.IGNORECASE)


class Matcher:
    """Banks drop dashes and change case, so neither counts."""

    def __init__(self, company: Company) -> None:
        self.company = company
        self.accounts = list(company.accounts.all())
        self.invoice_number = _whole(rf"{company.invoice_prefix}[ -]?([0-9]{{6,12}})")
        self.in_text = {
            account: _whole("[ ._-]?".join(re.findall(r"[A-Za-z0-9]+", account.number)))
            for account in self.accounts
            if len(_bare(account.number)) >= SHORTEST_NUMBER_FOUND_IN_TEXT
        }

    def match(self, transaction: Transaction) -> Match:
        text = f"{transaction.reference} {transaction.text}"
        numbers = {f"{self.company.invoice_prefix}-{digits}" for digits in self.invoice_number.findall(text)}
        bills = list(
            OpenItem.objects.filter(
                account__company=self.company, brought_forward=False, number__in=numbers
            ).select_related("account")
        )
        if unknown := numbers - {bill.number for bill in bills}:
            raise RefusedError(f"There is no invoice {', '.join(sorted(unknown))}.")
        if transaction.invoice and not self.invoice_number.search(transaction.invoice):
            bills += self._old_invoices(transaction)
        beside_invoices = self.invoice_number.sub(" ", text)
        accounts = {
            *(bill.account for bill in bills),
            *(account for account in self.accounts if _bare(account.number) == _bare(transaction.account)),
            *(account for account, pattern in self.in_text.items() if pattern.search(beside_invoices)),
        }
        if not accounts:
            raise RefusedError(f"It names no invoice or account of {self.company}.")
        if len(accounts) > 1:
            raise RefusedError(f"It names several accounts: {', '.join(sorted(each.number for each in accounts))}.")
        return Match(accounts.pop(), bills)

    def _old_invoices(self, transaction: Transaction) -> list[OpenItem]:
        """Only from the invoice column: the old system's numbers could be any number in a bank's text."""
        bills = old_invoices().filter(account__company=self.company, number__iexact=transaction.invoice)
        found = list(bills.select_related("account"))
        if not found:
            raise RefusedError(f"There is no invoice {transaction.invoice[:40]}.")
        return [each for each in found if _bare(each.account.number) == _bare(transaction.account)] or found
