from collections import Counter
from decimal import Decimal
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from billing.banking.services import import_bank_file
from billing.ledger.models import Payment
from billing.ledger.selectors import open_balance
from billing.ledger.services import record_payment, return_payment
from portal.scenarios.actions.base import AccountEvent, Event, Month, Outcome, World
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


class ReturnPayment(Event):
    refers_to: ClassVar = {"payment": "pay"}

    action: Literal["return_payment"]
    payment: str
    bank_fee: Decimal | None = None

    def run(self, world: World) -> Outcome:
        return Outcome(
            return_payment(payment=world.made_by(self.payment, Payment), bank_fee=self.bank_fee, today=self.date)
        )


class ImportBankFile(Event):
    action: Literal["import_bank_file"]
    file: str

    def run(self, world: World) -> Outcome:
        file = import_bank_file(company=world.company, path=world.folder / self.file, today=self.date)
        return Outcome(file, Counter(file.rows.values_list("status", flat=True)))
