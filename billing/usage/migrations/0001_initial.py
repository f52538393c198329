import django.db.models.deletion
import django.db.models.expressions
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="ImportLock",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ],
        ),
        migrations.CreateModel(
            name="CallImport",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=255, verbose_name="file")),
                ("upload", models.FileField(blank=True, max_length=400, upload_to="uploads/calls/%Y/%m")),
                ("sha256", models.CharField(blank=True, max_length=64, verbose_name="SHA-256")),
                (
                    "status",
                    models.CharField(
                        choices=[("waiting", "Waiting"), ("imported", "Imported"), ("refused", "Refused")],
                        default="waiting",
                        max_length=10,
                    ),
                ),
                ("message", models.TextField(blank=True)),
                ("received_at", models.DateTimeField()),
                ("imported_by", models.CharField(blank=True, max_length=254)),
                ("read", models.PositiveBigIntegerField(default=0)),
                ("accepted", models.PositiveBigIntegerField(default=0, help_text="Held calls count as accepted.")),
                ("duplicate", models.PositiveBigIntegerField(default=0)),
                ("rejected", models.PositiveBigIntegerField(default=0)),
                (
                    "reviewed",
                    models.BooleanField(
                        default=False, help_text="Staff have dealt with its rejected rows or its refusal."
                    ),
                ),
            ],
            options={
                "ordering": ("-id",),
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            (
                                "read",
                                django.db.models.expressions.CombinedExpression(
                                    django.db.models.expressions.CombinedExpression(
                                        models.F("accepted"), "+", models.F("duplicate")
                                    ),
                                    "+",
                                    models.F("rejected"),
                                ),
                            )
                        ),
                        name="every_row_is_accounted_for",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="CallBatch",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "call_import",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="batches", to="usage.callimport"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="CallPart",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[("placed", "Placed"), ("held", "Held"), ("set_aside", "Set aside")], max_length=10
                    ),
                ),
                ("utc_day", models.DateField(db_index=True, null=True)),
                ("path", models.CharField(max_length=200, unique=True)),
                ("rows", models.PositiveBigIntegerField()),
                (
                    "batch",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="parts", to="usage.callbatch"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="HeldCalls",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "cause",
                    models.CharField(
                        choices=[
                            ("unknown_office", "Unknown office"),
                            ("no_account", "No account"),
                            ("invalid_tariff", "Invalid tariff"),
                            ("before_first_rates", "Before first rates"),
                        ],
                        max_length=20,
                    ),
                ),
                ("end_office", models.CharField(max_length=40)),
                ("cic", models.CharField(max_length=4, verbose_name="CIC")),
                ("first_day", models.DateField()),
                ("last_day", models.DateField()),
                ("calls", models.PositiveBigIntegerField()),
                ("duration_ms", models.PositiveBigIntegerField()),
                (
                    "batch",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="held_calls", to="usage.callbatch"
                    ),
                ),
            ],
            options={
                "verbose_name": "group of held calls",
                "verbose_name_plural": "held calls",
            },
        ),
        migrations.CreateModel(
            name="UsageLot",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("month", models.DateField()),
                ("billed_in", models.DateField(help_text="The month of the bill that carries these calls.", null=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="usage_lots", to="accounts.account"
                    ),
                ),
                (
                    "batch",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="lots", to="usage.callbatch"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="DailyTotal",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("day", models.DateField()),
                (
                    "traffic",
                    models.CharField(
                        choices=[
                            ("originating", "Originating"),
                            ("terminating", "Terminating"),
                            ("toll_free", "Toll-free"),
                        ],
                        max_length=12,
                    ),
                ),
                ("route", models.CharField(choices=[("direct", "Direct"), ("tandem", "Tandem")], max_length=6)),
                ("calls", models.BigIntegerField()),
                ("interstate_ms", models.BigIntegerField()),
                ("intrastate_ms", models.BigIntegerField()),
                ("unknown_ms", models.BigIntegerField()),
                ("presumed_ms", models.BigIntegerField()),
                (
                    "office",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="daily_totals", to="accounts.office"
                    ),
                ),
                (
                    "lot",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="totals", to="usage.usagelot"
                    ),
                ),
            ],
        ),
        migrations.AddIndex(
            model_name="usagelot",
            index=models.Index(fields=["account", "billed_in"], name="lots_of_a_bill"),
        ),
        migrations.AddConstraint(
            model_name="usagelot",
            constraint=models.UniqueConstraint(fields=("batch", "account", "month"), name="one_lot_a_month"),
        ),
    ]
