import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="OpenItem",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number", models.CharField(max_length=20, unique=True)),
                ("month", models.DateField()),
                ("date", models.DateField()),
                ("due", models.DateField()),
                ("cents", models.BigIntegerField()),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="open_items", to="accounts.account"
                    ),
                ),
            ],
            options={
                "ordering": ("month",),
            },
        ),
        migrations.CreateModel(
            name="Hold",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("cents", models.PositiveBigIntegerField()),
                ("placed", models.DateField()),
                ("released", models.DateField(null=True)),
                (
                    "bill",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="holds", to="ledger.openitem"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Adjustment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("cents", models.PositiveBigIntegerField()),
                ("day", models.DateField(verbose_name="date")),
                (
                    "cause",
                    models.CharField(
                        choices=[("dispute", "Dispute"), ("billing_error", "Billing error"), ("goodwill", "Goodwill")],
                        max_length=16,
                    ),
                ),
                ("reason", models.CharField(max_length=300)),
                ("entered_by", models.CharField(blank=True, max_length=254)),
                (
                    "bill",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="adjustments", to="ledger.openitem"
                    ),
                ),
            ],
            options={
                "verbose_name": "invoice credit",
                "ordering": ("id",),
            },
        ),
        migrations.CreateModel(
            name="Payment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("cents", models.PositiveBigIntegerField()),
                ("received", models.DateField()),
                ("entered", models.DateField()),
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
                ("advance", models.BooleanField(default=False, help_text="Kept as credit for the next bill.")),
                (
                    "basis",
                    models.CharField(blank=True, help_text="How an advance payment's limit was found.", max_length=300),
                ),
                ("entered_by", models.CharField(blank=True, max_length=254)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="payments", to="accounts.account"
                    ),
                ),
                (
                    "named_bill",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="ledger.openitem",
                    ),
                ),
            ],
            options={
                "ordering": ("-received", "-id"),
            },
        ),
        migrations.CreateModel(
            name="Entry",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("day", models.DateField(verbose_name="counts from")),
                (
                    "posted",
                    models.DateField(
                        db_index=True, help_text="Never back-dated, so a past period's journal stays as it was."
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("bill", "Bill"),
                            ("payment", "Payment"),
                            ("payment_reversal", "Payment reversal"),
                            ("application", "Application"),
                            ("application_reversal", "Application reversal"),
                            ("overpayment", "Overpayment"),
                            ("adjustment", "Adjustment"),
                            ("refund", "Refund"),
                            ("deposit", "Deposit"),
                        ],
                        max_length=24,
                    ),
                ),
                (
                    "debit",
                    models.CharField(
                        choices=[
                            ("receivable", "Receivable"),
                            ("customer_credit", "Customer credit"),
                            ("cash", "Cash"),
                            ("interstate_revenue", "Interstate revenue"),
                            ("intrastate_revenue", "Intrastate revenue"),
                            ("voip_revenue", "VoIP revenue"),
                            ("adjustments", "Adjustments"),
                            ("outage_credits", "Outage credits"),
                            ("fees", "Fees"),
                            ("late_charges", "Late charges"),
                            ("interest_paid", "Interest paid"),
                            ("taxes_payable", "Taxes payable"),
                            ("deposits_held", "Deposits held"),
                        ],
                        max_length=24,
                    ),
                ),
                (
                    "credit",
                    models.CharField(
                        choices=[
                            ("receivable", "Receivable"),
                            ("customer_credit", "Customer credit"),
                            ("cash", "Cash"),
                            ("interstate_revenue", "Interstate revenue"),
                            ("intrastate_revenue", "Intrastate revenue"),
                            ("voip_revenue", "VoIP revenue"),
                            ("adjustments", "Adjustments"),
                            ("outage_credits", "Outage credits"),
                            ("fees", "Fees"),
                            ("late_charges", "Late charges"),
                            ("interest_paid", "Interest paid"),
                            ("taxes_payable", "Taxes payable"),
                            ("deposits_held", "Deposits held"),
                        ],
                        max_length=24,
                    ),
                ),
                ("cents", models.BigIntegerField()),
                ("memo", models.CharField(max_length=300)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="entries", to="accounts.account"
                    ),
                ),
                (
                    "undoes",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="undone_by",
                        to="ledger.entry",
                    ),
                ),
                (
                    "bill",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="entries",
                        to="ledger.openitem",
                    ),
                ),
                (
                    "payment",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="entries",
                        to="ledger.payment",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "entries",
                "ordering": ("id",),
            },
        ),
        migrations.CreateModel(
            name="PaymentReversal",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("day", models.DateField()),
                ("reason", models.CharField(max_length=200)),
                (
                    "returned",
                    models.BooleanField(default=False, help_text="By the bank, as opposed to entered by mistake."),
                ),
                (
                    "refunded_cents",
                    models.PositiveBigIntegerField(default=0, help_text="Already paid back, and so billed again."),
                ),
                ("entered_by", models.CharField(blank=True, max_length=254)),
                (
                    "payment",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="reversal", to="ledger.payment"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="PendingCharge",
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
                ("day", models.DateField(verbose_name="date")),
                ("entered_by", models.CharField(blank=True, max_length=254)),
                ("billed_month", models.DateField(blank=True, null=True)),
                ("cancelled", models.DateField(blank=True, null=True)),
                ("cancelled_because", models.CharField(blank=True, max_length=500)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="pending_charges",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "verbose_name": "one-time charge or credit",
                "verbose_name_plural": "one-time charges and credits",
                "ordering": ("id",),
            },
        ),
        migrations.CreateModel(
            name="Refund",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("cents", models.PositiveBigIntegerField()),
                ("day", models.DateField(verbose_name="date")),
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
                ("entered_by", models.CharField(blank=True, max_length=254)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="refunds", to="accounts.account"
                    ),
                ),
            ],
            options={
                "ordering": ("-id",),
            },
        ),
        migrations.AddConstraint(
            model_name="openitem",
            constraint=models.UniqueConstraint(fields=("account", "month"), name="one_open_item_a_month"),
        ),
        migrations.AddConstraint(
            model_name="entry",
            constraint=models.CheckConstraint(condition=models.Q(("cents__gt", 0)), name="entry_is_positive"),
        ),
        migrations.AddConstraint(
            model_name="entry",
            constraint=models.CheckConstraint(
                condition=models.Q(("debit", models.F("credit")), _negated=True), name="entry_has_two_books"
            ),
        ),
        migrations.AddConstraint(
            model_name="entry",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("bill__isnull", False),
                    models.Q(("debit", "receivable"), ("credit", "receivable"), _connector="OR", _negated=True),
                    _connector="OR",
                ),
                name="receivable_names_its_bill",
            ),
        ),
    ]
