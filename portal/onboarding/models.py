from django.db import models


class StepMark(models.Model):
    """Staff's word on a step of the checklist that the data cannot settle."""

    step = models.CharField(max_length=20, unique=True)
    day = models.DateField()
    marked_by = models.CharField(max_length=254)

    class Meta:
        verbose_name = "checklist mark"
        verbose_name_plural = "checklist"

    def __str__(self) -> str:
        return f"Checklist mark on the step for {self.step}"
