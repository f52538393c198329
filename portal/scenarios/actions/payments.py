from decimal import Decimal
from typing import Annotated, Literal

from pydantic import Field

from billing.ledger.selectors import open_balance
from billing.ledger.services import record_payment
from portal.scenarios.actions.base import AccountEvent, Month, Outcome, World
from tariffs.rules.money import as_dollars
from tariffs.schema.base import Day

Reference = Annotated[str, Field(max_length=60)]


class Pay(AccountEvent):
    action: Literal["pay"]
    amount: Decimal
    bill: Month | None = None
    received: Day | None = None
    reference: Reference = ""

    def run(self, world: World) -> Outcome:
        payment = record_payment(
            account=self.open_account(),
            amount=self.amount,
            bill=self.invoice_of(self.bill).open_item if self.bill else None,
            received=self.received,
            reference=self.reference,
            today=self.date,
        )
        return Outcome(payment)


class PayInFull(AccountEvent):
    """Pays what is open on a bill, for histories whose amounts are not known beforehand."""

    action: Literal["pay_in_full"]
    bill: Month
    reference: Reference = ""

    def run(self, world: World) -> Outcome:
        bill = self.invoice_of(self.bill).open_item
        amount = as_dollars(open_balance(bill))
        return Outcome(
            record_payment(account=bill.account, amount=amount, bill=bill, reference=self.reference, today=self.date)
        )
