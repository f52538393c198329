import django.db.models.deletion
from django.db import migrations, models

import disputes.models.timeline


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("charges", "0001_initial"),
        ("invoices", "0001_initial"),
        ("ledger", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="ClaimUpload",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200)),
                ("uploaded_at", models.DateTimeField()),
                ("uploaded_by", models.CharField(blank=True, max_length=254)),
                ("rows", models.JSONField()),
                ("ignored_columns", models.JSONField(default=list)),
                (
                    "carrier",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.carrier"
                    ),
                ),
            ],
            options={
                "verbose_name": "spreadsheet of claims",
                "verbose_name_plural": "spreadsheets of claims",
                "ordering": ("-id",),
            },
        ),
        migrations.CreateModel(
            name="Dispute",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("claim_number", models.CharField(blank=True, max_length=40)),
                (
                    "reason",
                    models.CharField(
                        choices=[
                            ("wrong_minutes", "Wrong minutes"),
                            ("wrong_factor", "Wrong factor"),
                            ("wrong_rate", "Wrong rate"),
                            ("wrong_mileage", "Wrong mileage"),
                            ("not_our_traffic", "Not our traffic"),
                            ("billed_twice", "Billed twice"),
                            ("service_not_in_place", "Service not in place"),
                            ("wrong_late_charge", "Wrong late charge"),
                            ("wrong_tax", "Wrong tax"),
                            ("other", "Other"),
                        ],
                        max_length=20,
                    ),
                ),
                ("explanation", models.TextField(max_length=8000)),
                ("cents", models.PositiveBigIntegerField()),
                ("withheld_cents", models.PositiveBigIntegerField(default=0, help_text="As the carrier stated it.")),
                ("received", models.DateField()),
                (
                    "overdue_when_filed",
                    models.BooleanField(default=False, help_text="Marked only where that is a ground to reject."),
                ),
                ("filed_by", models.CharField(blank=True, max_length=254)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("in_review", "In review"),
                            ("appealed", "Appealed"),
                            ("upheld", "Upheld"),
                            ("partly_upheld", "Partly upheld"),
                            ("denied", "Denied"),
                            ("settled", "Settled"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default="open",
                        max_length=16,
                    ),
                ),
                ("upheld_cents", models.PositiveBigIntegerField(default=0)),
                ("decided", models.DateField(blank=True, null=True)),
                ("decided_by", models.CharField(blank=True, max_length=254)),
                ("decision", models.TextField(blank=True)),
                (
                    "offered_cents",
                    models.PositiveBigIntegerField(blank=True, help_text="A settlement awaiting an answer.", null=True),
                ),
                ("reviewed", models.BooleanField(default=False)),
                ("appealed", models.BooleanField(default=False)),
                ("closes_bill", models.BooleanField(default=False)),
                ("awaiting_reply", models.BooleanField(default=False, help_text="The carrier wrote last.")),
                (
                    "hold",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="ledger.hold"
                    ),
                ),
                (
                    "invoice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="disputes", to="invoices.invoice"
                    ),
                ),
            ],
            options={
                "ordering": ("-received", "-id"),
            },
        ),
        migrations.CreateModel(
            name="DisputeEvent",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("filed", "Filed"),
                            ("message", "Message"),
                            ("staff_note", "Staff note"),
                            ("withdrawn", "Withdrawn"),
                            ("decided", "Decided"),
                            ("settlement_offered", "Settlement offered"),
                            ("settlement_declined", "Settlement declined"),
                            ("settlement_accepted", "Settlement accepted"),
                            ("review_requested", "Review requested"),
                            ("appealed", "Appealed"),
                        ],
                        max_length=24,
                    ),
                ),
                ("day", models.DateField(verbose_name="date")),
                ("by", models.CharField(blank=True, max_length=254)),
                ("by_staff", models.BooleanField()),
                (
                    "summary",
                    models.CharField(
                        blank=True, help_text="What the step did, in the product's words.", max_length=500
                    ),
                ),
                ("text", models.TextField(blank=True, help_text="What its author wrote.")),
                (
                    "dispute",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="events", to="disputes.dispute"
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
            },
        ),
        migrations.CreateModel(
            name="Attachment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200)),
                ("size", models.PositiveBigIntegerField()),
                ("file", models.FileField(upload_to=disputes.models.timeline._unguessable_path)),
                (
                    "event",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="attachments",
                        to="disputes.disputeevent",
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
            },
        ),
        migrations.CreateModel(
            name="OutageClaim",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("start", models.DateTimeField()),
                ("end", models.DateTimeField()),
                ("ticket", models.CharField(blank=True, max_length=40, verbose_name="trouble ticket")),
                ("description", models.TextField(blank=True, max_length=4000)),
                ("received", models.DateField()),
                ("filed_by", models.CharField(blank=True, max_length=254)),
                (
                    "status",
                    models.CharField(
                        choices=[("submitted", "Submitted"), ("granted", "Granted"), ("denied", "Denied")],
                        default="submitted",
                        max_length=12,
                    ),
                ),
                ("cents", models.BigIntegerField(help_text="The credit: an estimate until the claim is decided.")),
                ("steps", models.JSONField(blank=True, default=list)),
                ("decided", models.DateField(blank=True, null=True)),
                ("decided_by", models.CharField(blank=True, max_length=254)),
                ("decision", models.TextField(blank=True)),
                (
                    "credit",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="ledger.pendingcharge",
                    ),
                ),
                (
                    "service",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="outage_claims", to="charges.service"
                    ),
                ),
            ],
            options={
                "ordering": ("-received", "-id"),
            },
        ),
        migrations.CreateModel(
            name="DisputeLine",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("cents", models.PositiveBigIntegerField()),
                ("upheld_cents", models.PositiveBigIntegerField(default=0)),
                ("offered_cents", models.PositiveBigIntegerField(default=0)),
                (
                    "dispute",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="lines", to="disputes.dispute"
                    ),
                ),
                (
                    "line",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="claims", to="invoices.invoiceline"
                    ),
                ),
            ],
            options={
                "ordering": ("line__number",),
                "constraints": [
                    models.UniqueConstraint(fields=("dispute", "line"), name="one_claim_on_each_line"),
                    models.CheckConstraint(
                        condition=models.Q(("upheld_cents__lte", models.F("cents"))), name="upheld_within_claim"
                    ),
                ],
            },
        ),
    ]
