import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="CollectionCase",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("opened", models.DateField()),
                (
                    "stage",
                    models.CharField(
                        choices=[
                            ("reminding", "Reminding"),
                            ("on_notice", "On notice"),
                            ("suspended", "Suspended"),
                            ("closed", "Closed"),
                        ],
                        default="reminding",
                        max_length=12,
                    ),
                ),
                ("reminders_sent", models.PositiveSmallIntegerField(default=0)),
                ("next_mail", models.DateField(blank=True, null=True, verbose_name="next reminder or notice")),
                ("notice_ends", models.DateTimeField(blank=True, null=True)),
                (
                    "noticed",
                    models.JSONField(
                        default=dict, help_text="By invoice in the notice: the cents open on it that were not demanded."
                    ),
                ),
                ("counts_disputed", models.BooleanField(default=False)),
                ("closed", models.DateField(blank=True, null=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="collection_cases",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "ordering": ("-id",),
            },
        ),
        migrations.CreateModel(
            name="CollectionStep",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("reminder", "Reminder"),
                            ("suspension_notice", "Suspension notice"),
                            ("suspended", "Suspended"),
                            ("restored", "Restored"),
                            ("paused", "Paused"),
                        ],
                        max_length=20,
                    ),
                ),
                ("day", models.DateField(verbose_name="date")),
                ("cents", models.BigIntegerField()),
                ("note", models.CharField(blank=True, max_length=500)),
                ("by", models.CharField(blank=True, max_length=254)),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="steps",
                        to="collections.collectioncase",
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
            },
        ),
        migrations.AddConstraint(
            model_name="collectioncase",
            constraint=models.UniqueConstraint(
                condition=models.Q(("closed", None)), fields=("account",), name="one_open_case"
            ),
        ),
    ]
