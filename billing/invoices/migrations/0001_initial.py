import django.db.models.deletion
import django.db.models.expressions
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("charges", "0001_initial"),
        ("factors", "0001_initial"),
        ("ledger", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="ScheduledAccount",
            fields=[],
            options={
                "verbose_name": "upcoming bill",
                "proxy": True,
                "indexes": [],
                "constraints": [],
            },
            bases=("accounts.account",),
        ),
        migrations.CreateModel(
            name="AccrualRun",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("day", models.DateField()),
                (
                    "account",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE, related_name="accrual_run", to="accounts.account"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="BillFailure",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("cause", models.TextField()),
                ("first_failed", models.DateField()),
                ("last_failed", models.DateField()),
                (
                    "account",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE, related_name="bill_failure", to="accounts.account"
                    ),
                ),
            ],
            options={
                "verbose_name": "failed bill",
                "ordering": ("first_failed",),
            },
        ),
        migrations.CreateModel(
            name="Invoice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("sequence", models.PositiveBigIntegerField()),
                ("number", models.CharField(max_length=20, unique=True)),
                ("month", models.DateField()),
                ("date", models.DateField()),
                ("due", models.DateField()),
                ("dispute_by", models.DateField()),
                ("account_number", models.CharField(max_length=13, verbose_name="BAN")),
                ("cic", models.CharField(blank=True, max_length=4, verbose_name="CIC")),
                ("state", models.CharField(max_length=2)),
                ("carrier_name", models.CharField(max_length=120)),
                ("carrier_acna", models.CharField(blank=True, max_length=3)),
                ("carrier_address", models.TextField(blank=True)),
                ("company_name", models.CharField(max_length=120)),
                ("company_ocn", models.CharField(blank=True, max_length=4)),
                ("remit_to", models.TextField(blank=True)),
                ("company_contact", models.CharField(blank=True, max_length=300)),
                ("tariff_name", models.CharField(max_length=120)),
                ("interstate_tariff_name", models.CharField(max_length=120)),
                ("payment_section", models.CharField(max_length=40)),
                ("dispute_section", models.CharField(max_length=40)),
                ("illustrative", models.BooleanField(verbose_name="uses illustrative rates")),
                ("previous_balance_cents", models.BigIntegerField()),
                ("payments_cents", models.BigIntegerField()),
                ("adjustments_cents", models.BigIntegerField()),
                ("current_charges_cents", models.BigIntegerField()),
                ("balance_due_cents", models.BigIntegerField()),
                (
                    "last_entry_id",
                    models.PositiveBigIntegerField(help_text="Ledger entries after this one go on the next invoice."),
                ),
                ("line_count", models.PositiveIntegerField()),
                ("group_count", models.PositiveIntegerField()),
                ("activity_count", models.PositiveIntegerField()),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="invoices", to="accounts.account"
                    ),
                ),
                (
                    "company",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="invoices", to="accounts.company"
                    ),
                ),
                (
                    "open_item",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="invoice", to="ledger.openitem"
                    ),
                ),
            ],
            options={
                "ordering": ("-date", "-id"),
            },
        ),
        migrations.CreateModel(
            name="InvoiceActivity",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number", models.PositiveIntegerField()),
                (
                    "kind",
                    models.CharField(choices=[("payment", "Payment"), ("adjustment", "Adjustment")], max_length=12),
                ),
                ("day", models.DateField()),
                ("description", models.CharField(max_length=300)),
                ("cents", models.BigIntegerField()),
                (
                    "invoice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="activity", to="invoices.invoice"
                    ),
                ),
            ],
            options={
                "ordering": ("number",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="InvoiceCounter",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("last", models.PositiveBigIntegerField(default=0)),
                (
                    "company",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.company"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="InvoiceLine",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("usage", "Usage"),
                            ("recurring", "Monthly charge"),
                            ("one_time", "One-time charge"),
                            ("outage_credit", "Outage credit"),
                            ("adjustment", "Adjustment"),
                            ("fee", "Fee"),
                            ("late_charge", "Late charge"),
                            ("interest", "Interest"),
                            ("tax", "Tax"),
                        ],
                        max_length=16,
                    ),
                ),
                ("description", models.CharField(max_length=300)),
                ("element", models.CharField(blank=True, max_length=60)),
                (
                    "jurisdiction",
                    models.CharField(
                        blank=True,
                        choices=[("interstate", "Interstate"), ("intrastate", "Intrastate"), ("voip", "VoIP")],
                        max_length=10,
                    ),
                ),
                ("tariff_code", models.CharField(blank=True, max_length=60)),
                ("tariff_name", models.CharField(blank=True, max_length=120)),
                ("section", models.CharField(blank=True, max_length=40)),
                ("illustrative", models.BooleanField(default=False)),
                ("quantity", models.BigIntegerField(null=True)),
                ("unit", models.CharField(blank=True, max_length=12)),
                (
                    "rate",
                    models.CharField(blank=True, help_text="Text, because SQLite would store a float.", max_length=30),
                ),
                (
                    "share",
                    models.JSONField(
                        blank=True, help_text="A trunk charge's interstate share, source and section.", null=True
                    ),
                ),
                ("cents", models.BigIntegerField()),
                (
                    "steps",
                    models.JSONField(
                        blank=True, default=list, help_text="The working. A usage line's comes from its group."
                    ),
                ),
                ("number", models.PositiveIntegerField()),
                ("miles", models.PositiveIntegerField(null=True)),
                ("miles_between", models.CharField(blank=True, max_length=120)),
                ("billing_percent", models.CharField(blank=True, max_length=6)),
                ("tandems", models.PositiveSmallIntegerField(null=True)),
                (
                    "service_month",
                    models.DateField(help_text="None on the line that makes up a minimum period.", null=True),
                ),
                ("basis", models.JSONField(help_text="What a later correction of this line starts from.", null=True)),
                ("local_tax", models.BooleanField(default=False)),
                (
                    "for_bill",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="later_lines",
                        to="invoices.invoice",
                    ),
                ),
                (
                    "invoice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="lines", to="invoices.invoice"
                    ),
                ),
                (
                    "pending",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="line",
                        to="ledger.pendingcharge",
                    ),
                ),
                (
                    "service",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="lines",
                        to="charges.service",
                    ),
                ),
            ],
            options={
                "ordering": ("number",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="InvoicePdf",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("file", models.FileField(max_length=200, upload_to="invoices")),
                (
                    "invoice",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="pdf", to="invoices.invoice"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="LateAccrual",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("as_of", models.DateField()),
                ("accrued_cents", models.BigIntegerField(help_text="After waivers.")),
                ("unbilled_cents", models.BigIntegerField()),
                ("steps", models.JSONField()),
                (
                    "invoice",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE, related_name="accrual", to="invoices.invoice"
                    ),
                ),
            ],
            options={
                "verbose_name": "late charge",
                "ordering": ("-invoice__date", "-id"),
            },
        ),
        migrations.CreateModel(
            name="LateWaiver",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("cents", models.PositiveBigIntegerField()),
                ("day", models.DateField(verbose_name="date")),
                ("reason", models.CharField(max_length=300)),
                ("entered_by", models.CharField(blank=True, max_length=254)),
                (
                    "invoice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="waivers", to="invoices.invoice"
                    ),
                ),
                (
                    "upheld_line",
                    models.ForeignKey(
                        help_text="Set when a dispute of it has paid this back.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="invoices.invoiceline",
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
            },
        ),
        migrations.CreateModel(
            name="UsageGroup",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number", models.PositiveIntegerField()),
                ("end_office", models.CharField(max_length=11)),
                ("first_day", models.DateField()),
                ("last_day", models.DateField()),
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
                ("minutes", models.BigIntegerField()),
                ("piu", models.PositiveSmallIntegerField()),
                (
                    "piu_source",
                    models.CharField(
                        choices=[
                            ("reported", "Reported"),
                            ("measured", "Measured"),
                            ("default", "Default"),
                            ("methodology_default", "Methodology default"),
                        ],
                        max_length=20,
                    ),
                ),
                ("piu_section", models.CharField(max_length=40)),
                ("measured_interstate_ms", models.BigIntegerField(null=True)),
                ("measured_intrastate_ms", models.BigIntegerField(null=True)),
                (
                    "share_method",
                    models.CharField(
                        choices=[("piu", "Piu"), ("calls", "Calls"), ("calls_rounded", "Calls rounded")], max_length=14
                    ),
                ),
                ("share_section", models.CharField(max_length=40)),
                ("call_share_fraction", models.CharField(max_length=60)),
                ("share_fraction", models.CharField(max_length=60)),
                ("pvu_fraction", models.CharField(blank=True, help_text="Blank where no PVU applies.", max_length=60)),
                ("pvu_section", models.CharField(blank=True, max_length=40)),
                ("pvu_a", models.PositiveSmallIntegerField(null=True)),
                ("pvu_b", models.PositiveSmallIntegerField(null=True)),
                ("interstate", models.BigIntegerField()),
                ("intrastate", models.BigIntegerField()),
                ("voip", models.BigIntegerField()),
                ("interstate_queries", models.BigIntegerField()),
                ("intrastate_queries", models.BigIntegerField()),
                (
                    "invoice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="groups", to="invoices.invoice"
                    ),
                ),
                (
                    "piu_report",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="factors.factorreport",
                    ),
                ),
                (
                    "pvu_report",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="factors.factorreport",
                    ),
                ),
            ],
            options={
                "ordering": ("number",),
                "abstract": False,
            },
        ),
        migrations.AddField(
            model_name="invoiceline",
            name="group",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="lines", to="invoices.usagegroup"
            ),
        ),
        migrations.CreateModel(
            name="BillCycle",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("month", models.DateField()),
                ("ran", models.DateField()),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="cycles", to="accounts.account"
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("account", "month"), name="one_cycle_a_month")],
            },
        ),
        migrations.AddConstraint(
            model_name="invoice",
            constraint=models.UniqueConstraint(fields=("account", "month"), name="one_invoice_a_month"),
        ),
        migrations.AddConstraint(
            model_name="invoice",
            constraint=models.UniqueConstraint(fields=("company", "sequence"), name="one_invoice_for_each_number"),
        ),
        migrations.AddConstraint(
            model_name="invoice",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    (
                        "balance_due_cents",
                        django.db.models.expressions.CombinedExpression(
                            django.db.models.expressions.CombinedExpression(
                                django.db.models.expressions.CombinedExpression(
                                    models.F("previous_balance_cents"), "+", models.F("payments_cents")
                                ),
                                "+",
                                models.F("adjustments_cents"),
                            ),
                            "+",
                            models.F("current_charges_cents"),
                        ),
                    )
                ),
                name="face_page_adds_up",
            ),
        ),
        migrations.AddConstraint(
            model_name="invoiceactivity",
            constraint=models.UniqueConstraint(fields=("invoice", "number"), name="invoiceactivity_numbered_once"),
        ),
        migrations.AddConstraint(
            model_name="usagegroup",
            constraint=models.UniqueConstraint(fields=("invoice", "number"), name="usagegroup_numbered_once"),
        ),
        migrations.AddConstraint(
            model_name="invoiceline",
            constraint=models.UniqueConstraint(fields=("invoice", "number"), name="invoiceline_numbered_once"),
        ),
    ]
