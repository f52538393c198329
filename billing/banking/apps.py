from typing import Any

from django.apps import AppConfig

from billing.ledger.signals import payment_reversed


class BankingConfig(AppConfig):
    name = "billing.banking"
    verbose_name = "Bank files"

    def ready(self) -> None:
        payment_reversed.connect(_reopen)


def _reopen(*, instance: Any, **_: Any) -> None:
    from billing.banking.services import reopen_after_mistake

    reopen_after_mistake(payment=instance.payment)
