"""What staff do about an account's standing."""

from datetime import datetime, time
from decimal import Decimal
from typing import Literal

from billing.collections.selectors import open_case
from billing.collections.services import suspend
from billing.common.refusals import RefusedError
from billing.deposits.services import close_account, take_deposit
from portal.scenarios.actions.base import AccountEvent, Outcome, World


class TakeDeposit(AccountEvent):
    action: Literal["take_deposit"]
    amount: Decimal

    def run(self, world: World) -> Outcome:
        return Outcome(take_deposit(account=self.open_account(), amount=self.amount, today=self.date))


class Suspend(AccountEvent):
    action: Literal["suspend"]

    def run(self, world: World) -> Outcome:
        account = self.open_account()
        case = open_case(account)
        if case is None:
            raise RefusedError(f"Nothing is being collected on {account}.")
        suspend(case=case, now=datetime.combine(self.date, time.max, account.time_zone))
        return Outcome(case)


class CloseAccount(AccountEvent):
    action: Literal["close_account"]

    def run(self, world: World) -> Outcome:
        return Outcome(close_account(account=self.open_account(), today=self.date))
