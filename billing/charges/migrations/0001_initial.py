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
            name="Service",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("element", models.CharField(max_length=60)),
                ("name", models.CharField(max_length=120)),
                ("label", models.CharField(blank=True, max_length=60, verbose_name="circuit or label")),
                (
                    "quantity",
                    models.PositiveIntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(1000000),
                        ]
                    ),
                ),
                (
                    "contract_rate",
                    models.CharField(blank=True, help_text="Blank where the tariff sets the rate.", max_length=30),
                ),
                (
                    "piu",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Only a trunk charge has one.",
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(100)],
                        verbose_name="PIU",
                    ),
                ),
                ("first_day", models.DateField()),
                ("last_day", models.DateField(blank=True, null=True)),
                ("minimum_waived", models.BooleanField(default=False, verbose_name="minimum period waived")),
                ("started_by", models.CharField(blank=True, max_length=254)),
                ("stopped_by", models.CharField(blank=True, max_length=254)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="services", to="accounts.account"
                    ),
                ),
            ],
            options={
                "verbose_name": "monthly service",
                "ordering": ("account", "first_day", "id"),
            },
        ),
    ]
