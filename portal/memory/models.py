from django.db import models

EVERYBODY = 0
TRIGGERS_LIFTED = -1


class ChangeMark(models.Model):
    """Written by a trigger, in the transaction that changes one of a carrier's records.

    The sum of a carrier's tokens stands for the state of its records. Marks are added and not updated, so that two
    bills of one carrier never wait for each other. Tokens are random, so that neither a rollback nor a restore brings
    back a sum that stood for something else.
    """

    carrier_number = models.BigIntegerField(db_index=True, help_text="Its id, or 0 for a change that concerns all.")
    token = models.BigIntegerField()

    def __str__(self) -> str:
        return f"Change for {f'carrier {self.carrier_number}' if self.carrier_number else 'everybody'}"
