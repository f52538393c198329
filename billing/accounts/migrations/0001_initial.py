import datetime
from decimal import Decimal

import django.core.validators
import django.db.models.deletion
from django.db import migrations, models

import billing.accounts.models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Carrier",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=120, unique=True)),
                (
                    "acna",
                    models.CharField(
                        blank=True,
                        max_length=3,
                        validators=[django.core.validators.RegexValidator("^[A-Z]{3}\\Z", "Use 3 capital letters.")],
                        verbose_name="ACNA",
                    ),
                ),
                ("address", models.TextField(blank=True, max_length=400, verbose_name="billing address")),
                (
                    "billing_email",
                    models.EmailField(
                        blank=True, help_text="Gets bills and notices, as the carrier's users do.", max_length=254
                    ),
                ),
            ],
            options={
                "ordering": ("name",),
            },
        ),
        migrations.CreateModel(
            name="Company",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=120, unique=True)),
                (
                    "ocn",
                    models.CharField(
                        blank=True,
                        max_length=4,
                        validators=[
                            django.core.validators.RegexValidator("^[A-Z0-9]{4}\\Z", "Use 4 capitals or digits.")
                        ],
                        verbose_name="OCN",
                    ),
                ),
                (
                    "invoice_prefix",
                    models.CharField(
                        help_text="Starts each invoice number. Every company counts its own invoices.",
                        max_length=6,
                        unique=True,
                        validators=[django.core.validators.RegexValidator("^[A-Z0-9]+\\Z", "Use capitals and digits.")],
                    ),
                ),
                ("remit_to", models.TextField(blank=True, max_length=400, verbose_name="remit-to address")),
                (
                    "billing_email",
                    models.EmailField(
                        blank=True, help_text="Printed on bills, and told of new disputes and orders.", max_length=254
                    ),
                ),
                ("billing_phone", models.CharField(blank=True, max_length=30)),
                (
                    "pvu_b",
                    models.PositiveSmallIntegerField(
                        help_text="Whole percent of the company's own minutes that are in IP format. Applies from the next bill.",
                        validators=[django.core.validators.MaxValueValidator(100)],
                        verbose_name="PVU-B",
                    ),
                ),
                (
                    "first_reminder_days",
                    models.PositiveSmallIntegerField(
                        default=5,
                        help_text="How many days late a bill is at the first reminder.",
                        validators=[django.core.validators.MinValueValidator(1)],
                    ),
                ),
                (
                    "reminders",
                    models.PositiveSmallIntegerField(
                        default=2,
                        help_text="How many go out before the suspension notice.",
                        validators=[django.core.validators.MinValueValidator(1)],
                    ),
                ),
                (
                    "days_between_notices",
                    models.PositiveSmallIntegerField(
                        default=10, validators=[django.core.validators.MinValueValidator(1)]
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "companies",
                "ordering": ("name",),
            },
        ),
        migrations.CreateModel(
            name="Office",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "clli",
                    models.CharField(
                        max_length=11,
                        unique=True,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[A-Z0-9][A-Z0-9 _-]+[A-Z0-9]\\Z", "Use capitals and digits, as in PHLAPAXADS0."
                            )
                        ],
                        verbose_name="CLLI",
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        max_length=2,
                        validators=[
                            django.core.validators.RegexValidator("^[A-Z]{2}\\Z", "Use two capitals, as in PA.")
                        ],
                    ),
                ),
                (
                    "v",
                    models.PositiveIntegerField(
                        validators=[django.core.validators.MaxValueValidator(99999)], verbose_name="V coordinate"
                    ),
                ),
                (
                    "h",
                    models.PositiveIntegerField(
                        validators=[django.core.validators.MaxValueValidator(99999)], verbose_name="H coordinate"
                    ),
                ),
                (
                    "tandem_count",
                    models.PositiveSmallIntegerField(
                        default=1,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(9),
                        ],
                        verbose_name="tandems on the route",
                    ),
                ),
                (
                    "territory",
                    models.CharField(
                        blank=True, help_text="Where the state's tariff prices by territory.", max_length=60
                    ),
                ),
                (
                    "billing_percent",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("100"),
                        help_text="The company's meet-point share of the transport miles.",
                        max_digits=5,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                    ),
                ),
                (
                    "time_zone",
                    models.CharField(
                        blank=True,
                        help_text="Of the switch's clock. Leave blank for the time zone of the state's tariff.",
                        max_length=60,
                        validators=[billing.accounts.models.validate_time_zone],
                    ),
                ),
                (
                    "prefixes",
                    models.JSONField(
                        blank=True,
                        default=list,
                        validators=[billing.accounts.models.validate_prefixes],
                        verbose_name="NPA-NXX prefixes",
                    ),
                ),
                (
                    "company",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="offices", to="accounts.company"
                    ),
                ),
                (
                    "host",
                    models.ForeignKey(
                        blank=True,
                        help_text="Only for a remote switch.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.office",
                    ),
                ),
                (
                    "tandem",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.office",
                    ),
                ),
            ],
            options={
                "ordering": ("clli",),
            },
        ),
        migrations.CreateModel(
            name="Account",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "number",
                    models.CharField(
                        max_length=13,
                        unique=True,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[A-Za-z0-9][A-Za-z0-9 ._-]*\\Z", "Use letters, digits and dashes."
                            )
                        ],
                        verbose_name="BAN",
                    ),
                ),
                (
                    "cic",
                    models.CharField(
                        blank=True,
                        help_text="Calls with this code at the company's offices in the tariff's state are billed here.",
                        max_length=4,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[0-9]{4}\\Z", "Use 4 digits, with any leading zero."
                            )
                        ],
                        verbose_name="CIC",
                    ),
                ),
                ("tariff_code", models.CharField(max_length=60, verbose_name="state tariff")),
                (
                    "interstate_tariff_code",
                    models.CharField(default="example-interstate", max_length=60, verbose_name="interstate tariff"),
                ),
                ("state", models.CharField(editable=False, max_length=2)),
                (
                    "opened",
                    models.DateField(
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1984, 1, 1)),
                            django.core.validators.MaxValueValidator(datetime.date(2199, 1, 1)),
                        ]
                    ),
                ),
                (
                    "bill_day",
                    models.PositiveSmallIntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(28),
                        ]
                    ),
                ),
                ("options", models.JSONField(blank=True, default=list)),
                (
                    "state_government",
                    models.BooleanField(default=False, help_text="Some tariffs charge such accounts no late fees."),
                ),
                (
                    "facility_piu",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Where the tariff takes a separate PIU for trunk charges. Applies to months not yet billed.",
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(100)],
                        verbose_name="facility PIU",
                    ),
                ),
                ("closed", models.DateField(editable=False, null=True)),
                (
                    "carrier",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="accounts", to="accounts.carrier"
                    ),
                ),
                (
                    "company",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="accounts", to="accounts.company"
                    ),
                ),
                (
                    "serving_wire_center",
                    models.ForeignKey(
                        blank=True,
                        help_text="Transport miles run from each end office to here; without one, to the office's tandem.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.office",
                    ),
                ),
            ],
            options={
                "ordering": ("number",),
            },
        ),
        migrations.CreateModel(
            name="Tax",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=80)),
                (
                    "percent",
                    models.DecimalField(
                        decimal_places=4,
                        max_digits=7,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                    ),
                ),
                (
                    "local",
                    models.BooleanField(default=False, help_text="Some tariffs put no late charge on local taxes."),
                ),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="taxes", to="accounts.account"
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "taxes",
                "ordering": ("id",),
            },
        ),
        migrations.CreateModel(
            name="DepositRate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "state",
                    models.CharField(
                        max_length=2,
                        validators=[
                            django.core.validators.RegexValidator("^[A-Z]{2}\\Z", "Use two capitals, as in PA.")
                        ],
                    ),
                ),
                ("start", models.DateField(verbose_name="from")),
                (
                    "percent",
                    models.DecimalField(
                        decimal_places=4,
                        help_text="The company's rate or the state's index, as the tariff has it.",
                        max_digits=7,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="percent a year",
                    ),
                ),
                (
                    "company",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="deposit_rates", to="accounts.company"
                    ),
                ),
            ],
            options={
                "ordering": ("state", "start"),
                "constraints": [
                    models.UniqueConstraint(fields=("company", "state", "start"), name="one_deposit_rate_a_day")
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="account",
            constraint=models.UniqueConstraint(
                condition=models.Q(("cic", ""), _negated=True),
                fields=("company", "state", "cic"),
                name="one_account_for_each_call",
            ),
        ),
        migrations.AddConstraint(
            model_name="account",
            constraint=models.CheckConstraint(
                condition=models.Q(("bill_day__range", (1, 28))), name="bill_day_in_every_month"
            ),
        ),
        migrations.AddConstraint(
            model_name="tax",
            constraint=models.UniqueConstraint(fields=("account", "name"), name="each_tax_once"),
        ),
    ]
