"""A fictional company's months. Nothing that shares a day can change a bill by coming first."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal

from billing.accounts.models import Carrier
from tariffs.rules.calendar import add_months
from tests.chaos import steps
from tests.chaos.plan import ANY_SWEEP, CLERK
from tests.support.telco import BLUEBIRD, HEADER, IN_STATE, NORTHWIND, Telco, call

EARLY, LATE = 5, 20
BILL_DAYS = {"PA-5101": EARLY, "VA-0522": LATE, "CT-5101": EARLY, "PA-0522": LATE, "VA-5101": EARLY, "CT-0522": LATE}
CALLS_IN_A_FILE = 300


@dataclass
class Day:
    date: date
    steps: list = field(default_factory=list)
    bills: int = 0

    @property
    def work(self):
        """What will run, each as often as it deserves a fault."""
        kinds = [type(step) for step in self.steps]
        inbox, uploads = kinds.count(steps.LeaveInInbox), kinds.count(steps.Upload)
        return [
            *["bill_account", "bill_account", "render_pdf", "deliver_notice"] * self.bills,
            *["import_upload"] * 3 * (inbox + uploads),
            *["sweep_inbox"] * inbox,
            *[CLERK] * (len(kinds) - inbox),
            "refresh_accruals",
            ANY_SWEEP,
        ]


class Story:
    def __init__(self, *, accounts, months, random):
        self.random = random
        self.accounts = list(BILL_DAYS)[:accounts]
        # In the future, because the inbox compares the simulated time with its files' real ages.
        self.first_month = date(date.today().year + 1, 9, 1)  # noqa: DTZ011
        self.days = [day for number in range(months) for day in self._month(add_months(self.first_month, number))]
        last = add_months(self.first_month, months)
        self.days.append(Day(last.replace(day=LATE), bills=accounts))  # The early bills are then two weeks overdue.

    def set_up(self, folder):
        telco, opened = Telco(folder), add_months(self.first_month, -1).replace(day=LATE + 1)
        for name in (NORTHWIND, BLUEBIRD):
            Carrier.objects.create(name=name, billing_email=f"payables@{name.split()[0].lower()}.example")
        for number in self.accounts:
            carrier = NORTHWIND if number.endswith("5101") else BLUEBIRD
            account = telco.account(number, carrier, opened, bill_day=BILL_DAYS[number])
            telco.report(account, opened, piu_terminating=self.random.randrange(101))
            telco.service(account, Decimal(self.random.randrange(10_000, 90_000)) / 100, on=opened)

    def _month(self, month):
        early, late = ([each for each in self.accounts if BILL_DAYS[each] == day] for day in (EARLY, LATE))
        before = self._calls(add_months(month, -1), range(22, 29))
        these = self._calls(month, range(1, 4))
        checks, transfers = (self._payments(each, month) for each in (early, late))
        decided, settled = f"D-{month:%Y%m}", f"S-{month:%Y%m}"
        offered = self.random.randrange(10, 90)
        # Two files that overlap, so that whichever comes second has duplicates.
        yield Day(month, [steps.Upload(_file(before[:200])), steps.LeaveInInbox(_file(before[100:]))])
        yield Day(month.replace(day=EARLY), [steps.Upload(_file(these))], bills=len(early))
        yield Day(
            month.replace(day=LATE),
            [steps.FileDispute(self.random.choice(early), decided), steps.ImportBankFile(checks)],
            bills=len(late),
        )
        yield Day(
            month.replace(day=26),
            [
                steps.Decide(decided, self.random.choice((0, 35, 100))),
                steps.FileDispute(self.random.choice(late), settled),
                *transfers,
                steps.Offer(settled, offered),
                steps.Accept(settled, offered),
                steps.ReturnPayment(self.random.choice(checks).reference),
            ],
        )

    def _payments(self, accounts, month):
        """Some fall short, so that later bills carry late charges."""
        return [steps.Pay(each, self.random.choice((30, 70, 100, 120)), f"{month:%y%m}{each}") for each in accounts]

    def _calls(self, month, days):
        def one(number):
            account, choice = self.random.choice(self.accounts), self.random.choice
            return call(
                account[:2],
                record_id=f"{month:%Y%m}-{days[0]}-{number}",
                start_time=f"{month + timedelta(choice(days) - 1)}T{choice(range(8, 20)):02d}:15:00",
                duration_seconds=self.random.randrange(1, 80_000),
                direction=choice("OT"),
                called_number=choice(list(IN_STATE.values())),
                cic=account[-4:],
                route=choice(("direct", "tandem")),
            )

        return [one(number) for number in range(CALLS_IN_A_FILE)]


def _file(calls):
    return "\n".join([HEADER, *calls]) + "\n"
