"""The scheduled jobs. Each asks what is due and not done, so a missed or doubled tick changes nothing."""

CELERY_BEAT_SCHEDULE = {
    task.rpartition(".")[2]: {"task": task, "schedule": seconds, "options": {"expires": seconds}}
    for task, seconds in {
        "portal.operations.tasks.heartbeat": 60,
        "billing.usage.tasks.sweep_inbox": 120,
        "billing.usage.tasks.sweep_uploads": 900,
        "billing.usage.tasks.sweep_usage_flags": 900,
        "billing.crosscheck.tasks.sweep_checks_and_studies": 300,
        "billing.factors.tasks.sweep_methodology_notices": 900,
        "billing.orders.tasks.sweep_orders": 300,
        "billing.audits.tasks.sweep_audits": 900,
        "billing.volume.tasks.sweep_volume_rates": 900,
        "billing.invoices.tasks.sweep_bills": 300,
        "billing.invoices.tasks.sweep_accruals": 900,
        "billing.collections.tasks.sweep_collections": 900,
        "portal.verification.tasks.sweep_verification": 900,
        "billing.invoices.tasks.sweep_pdfs": 600,
        "portal.notices.tasks.sweep_outbox": 120,
        "portal.deadlines.tasks.sweep_reminders": 900,
        "portal.memory.tasks.sweep_change_marks": 900,
        "portal.people.tasks.sweep_sessions": 3600,
        "portal.operations.tasks.sweep_retention": 3600,
        "portal.operations.tasks.sweep_stray_files": 3600,
        "portal.operations.tasks.sweep_failures": 300,
    }.items()
}
# Behind a long queue it must still run, or workers that are only busy would seem to be gone.
CELERY_BEAT_SCHEDULE["heartbeat"]["options"] = {"expires": 3600}
