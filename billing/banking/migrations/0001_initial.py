import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("ledger", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="BankFile",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200)),
                ("imported", models.DateField()),
                ("imported_by", models.CharField(blank=True, max_length=254)),
                ("warnings", models.TextField(blank=True)),
                (
                    "company",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="bank_files", to="accounts.company"
                    ),
                ),
            ],
            options={
                "ordering": ("-id",),
            },
        ),
        migrations.CreateModel(
            name="BankRow",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("line", models.PositiveIntegerField()),
                ("fingerprint", models.CharField(db_index=True, max_length=64)),
                ("received", models.DateField(null=True)),
                ("cents", models.BigIntegerField(null=True)),
                (
                    "method",
                    models.CharField(
                        choices=[
                            ("check", "Check"),
                            ("ach", "ACH"),
                            ("wire", "Wire"),
                            ("cash", "Cash"),
                            ("other", "Other"),
                            ("deposit", "Deposit"),
                        ],
                        max_length=10,
                    ),
                ),
                ("reference", models.CharField(blank=True, max_length=60)),
                ("text", models.TextField(blank=True)),
                ("postable", models.BooleanField(help_text="A readable credit in US dollars.")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("posted", "Posted"),
                            ("waiting", "Waiting"),
                            ("dismissed", "Dismissed"),
                            ("debit", "Debit"),
                            ("duplicate", "Duplicate"),
                        ],
                        max_length=10,
                    ),
                ),
                ("reason", models.TextField(blank=True)),
                ("handled_by", models.CharField(blank=True, max_length=254)),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="rows", to="banking.bankfile"
                    ),
                ),
                ("payments", models.ManyToManyField(related_name="bank_rows", to="ledger.payment")),
            ],
            options={
                "verbose_name": "bank transaction",
                "ordering": ("-file_id", "line"),
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("status", "duplicate"), _negated=True),
                        fields=("fingerprint",),
                        name="each_transaction_once",
                    )
                ],
            },
        ),
    ]
