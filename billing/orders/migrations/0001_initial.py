import django.core.validators
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="ServiceOrder",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "pon",
                    models.CharField(
                        help_text="Your own purchase order number, up to 16 characters.",
                        max_length=16,
                        verbose_name="PON",
                    ),
                ),
                (
                    "service",
                    models.CharField(
                        choices=[("feature_group_d", "Feature Group D"), ("toll_free_database", "Toll-free database")],
                        default="feature_group_d",
                        max_length=24,
                    ),
                ),
                (
                    "lata",
                    models.CharField(
                        blank=True,
                        max_length=5,
                        validators=[
                            django.core.validators.RegexValidator("^[0-9]{3}([0-9]{2})?\\Z", "Use 3 or 5 digits.")
                        ],
                        verbose_name="LATA",
                    ),
                ),
                (
                    "direction",
                    models.CharField(
                        choices=[
                            ("two_way", "Two-way"),
                            ("originating", "Originating"),
                            ("terminating", "Terminating"),
                        ],
                        default="two_way",
                        max_length=12,
                    ),
                ),
                (
                    "route",
                    models.CharField(
                        choices=[("direct", "Direct"), ("tandem", "Tandem")],
                        default="direct",
                        max_length=6,
                        verbose_name="routing",
                    ),
                ),
                (
                    "trunks",
                    models.PositiveIntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(10000),
                        ]
                    ),
                ),
                (
                    "traffic_estimate",
                    models.PositiveIntegerField(
                        blank=True, help_text="Minutes a month. Needed for tandem routing.", null=True
                    ),
                ),
                ("ss7", models.BooleanField(default=False, verbose_name="SS7 signaling")),
                ("point_codes", models.CharField(blank=True, max_length=120)),
                (
                    "piu",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Expected percent interstate use. It stands for any factor that you have never reported.",
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(100)],
                        verbose_name="PIU",
                    ),
                ),
                (
                    "wanted",
                    models.DateField(
                        blank=True,
                        help_text="Leave blank to take the standard date.",
                        null=True,
                        verbose_name="desired due date",
                    ),
                ),
                ("contact_name", models.CharField(blank=True, max_length=120)),
                ("contact_phone", models.CharField(blank=True, max_length=30)),
                ("remarks", models.TextField(blank=True, max_length=4000, verbose_name="options and remarks")),
                ("ordered", models.DateField()),
                ("ordered_by", models.CharField(blank=True, max_length=254)),
                (
                    "interval",
                    models.CharField(
                        choices=[
                            ("standard", "Standard"),
                            ("expedited", "Expedited"),
                            ("negotiated", "Negotiated"),
                            ("advance", "Advance"),
                        ],
                        max_length=12,
                    ),
                ),
                ("standard_date", models.DateField(blank=True, null=True)),
                ("section", models.CharField(max_length=40, verbose_name="tariff section")),
                (
                    "status",
                    models.CharField(
                        choices=[("submitted", "Submitted"), ("confirmed", "Confirmed"), ("rejected", "Rejected")],
                        default="submitted",
                        max_length=12,
                    ),
                ),
                ("confirmed_date", models.DateField(blank=True, null=True, verbose_name="confirmed date (FOC)")),
                ("answered", models.DateField(blank=True, null=True)),
                ("answered_by", models.CharField(blank=True, max_length=254)),
                ("answer", models.TextField(blank=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="orders", to="accounts.account"
                    ),
                ),
                (
                    "office",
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
                "ordering": ("-ordered", "-id"),
                "constraints": [models.UniqueConstraint(fields=("account", "pon"), name="one_order_for_each_pon")],
            },
        ),
    ]
