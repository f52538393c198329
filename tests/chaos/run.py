"""One run from start to verdict."""

from collections import Counter
from random import Random

from billing.invoices.models import Invoice, InvoiceLine
from tests.chaos import comparing
from tests.chaos.driver import Driver
from tests.chaos.plan import Kind, faults_by_day
from tests.chaos.saboteur import Saboteur
from tests.chaos.story import Story

_FROM_A_RESTART = ("django.db.utils.OperationalError", "django.db.utils.InterfaceError")


def run(cluster, *, seed, faults, accounts, months):
    """Returns the problems that it found."""
    story = Story(accounts=accounts, months=months, random=Random(seed))
    planned = faults_by_day(faults, story.days, Random(seed))
    saboteur = Saboteur(cluster, Random(seed))
    cluster.callback(saboteur.close)
    driver = Driver(cluster, saboteur, story)
    driver.set_up()
    expected = driver.undisturbed_books()
    for day in story.days:
        driver.live_through(day, planned[day.date])
        print(f"{day.date}: {len(saboteur.strikes)} faults so far", flush=True)
    driver.finish()
    _report(saboteur, driver, cluster.mail.received)
    unexpected = [f"A task failed with {name}." for name in saboteur.errors if name not in _FROM_A_RESTART]
    return [*comparing.problems(expected, cluster.mail.received), *unexpected]


def _report(saboteur, driver, mail):
    strikes = saboteur.strikes
    print(f"\n{'Fault':<24}{'In running work':>16}{'Cut it short':>14}")
    for kind in (*Kind, None):
        these = [each for each in strikes if kind in (each.kind, None)]
        print(f"{kind or 'in all':<24}{len(these):>16}{sum(each.cut_short for each in these):>14}")
    print(f"\nStruck: {_counts(each.target for each in strikes)}.")
    print(f"When: {_counts(each.point for each in strikes)}.")
    print(f"{saboteur.runs.total()} tasks and clerk's steps began, and the clerk tried again {driver.retries} times.")
    print(f"{driver.rounds} rounds of sweeps, {driver.rounds_of_two_beats} of them with two beats.")
    print(f"The broker lost {saboteur.messages_lost} queued tasks.")
    different = len({message["Message-ID"] for message in mail})
    print(f"{Invoice.objects.count()} invoices with {InvoiceLine.objects.count()} lines.")
    print(f"{different} mails, and {len(mail) - different} more copies under the same Message-ID.\n")


def _counts(things):
    return ", ".join(f"{thing} {count}" for thing, count in Counter(things).most_common())
