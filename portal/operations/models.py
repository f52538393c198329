from django.db import models


class LastRun(models.Model):
    """When the heartbeat, a daily job or the mail about failures last happened."""

    name = models.CharField(max_length=60, primary_key=True)
    at = models.DateTimeField(null=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.name


class RunningJob(models.Model):
    """Stays behind when its process dies, which is how a lost worker is noticed."""

    run_id = models.CharField(max_length=100, primary_key=True)
    job = models.CharField(max_length=200)
    ids = models.CharField(max_length=200, blank=True)
    started = models.DateTimeField()
    made_up_for = models.BooleanField(default=False, help_text="Another run of the same job has succeeded since.")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.job


class JobFailure(models.Model):
    """Kept for a day after the job recovers, so that one that keeps failing and recovering is not mailed each time."""

    job = models.CharField(max_length=200)
    ids = models.CharField("record", max_length=200, blank=True, help_text="The id that the job was given.")
    error = models.TextField()
    times = models.PositiveIntegerField(default=0)
    first_failed = models.DateTimeField()
    last_failed = models.DateTimeField()
    mailed = models.DateTimeField(null=True)
    recovered = models.DateTimeField(null=True)

    class Meta:
        verbose_name = "failed job"
        ordering = ("first_failed", "id")
        constraints = (models.UniqueConstraint(fields=("job", "ids"), name="one_failure_for_each_job"),)

    def __str__(self) -> str:
        name = self.job.rpartition(".")[2]
        return f"{name} ({self.ids})" if self.ids else name
