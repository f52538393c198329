import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="FactorReport",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("received", models.DateField()),
                (
                    "source",
                    models.CharField(
                        choices=[("report", "Report"), ("service_order", "Service order")],
                        default="report",
                        max_length=20,
                    ),
                ),
                ("basis", models.TextField(blank=True, help_text="The study or records that the values come from.")),
                ("submitted_by", models.CharField(blank=True, max_length=254)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="factor_reports",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "ordering": ("-received", "-id"),
            },
        ),
        migrations.CreateModel(
            name="FactorValue",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "factor",
                    models.CharField(
                        choices=[
                            ("piu_originating", "PIU originating"),
                            ("piu_terminating", "PIU terminating"),
                            ("piu_toll_free", "PIU toll-free"),
                            ("pvu_a", "PVU-A"),
                        ],
                        max_length=20,
                    ),
                ),
                ("percent", models.PositiveSmallIntegerField()),
                ("late", models.BooleanField()),
                ("scheduled_from", models.DateField(help_text="When the tariff puts the value in force.")),
                (
                    "report",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="values", to="factors.factorreport"
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
            },
        ),
        migrations.CreateModel(
            name="FactorRuling",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("made", models.DateField()),
                ("in_force_from", models.DateField(null=True)),
                ("reason", models.TextField()),
                ("made_by", models.CharField(blank=True, max_length=254)),
                (
                    "value",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="rulings", to="factors.factorvalue"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="MethodologyNotice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("year", models.PositiveSmallIntegerField()),
                ("sent", models.DateField()),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="methodology_notices",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "ordering": ("-sent", "-id"),
            },
        ),
        migrations.CreateModel(
            name="MethodologyReport",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("received", models.DateField()),
                ("description", models.TextField()),
                ("submitted_by", models.CharField(blank=True, max_length=254)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="methodology_reports",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "ordering": ("-received", "-id"),
            },
        ),
        migrations.AddConstraint(
            model_name="factorvalue",
            constraint=models.UniqueConstraint(fields=("report", "factor"), name="one_value_for_each_factor"),
        ),
        migrations.AddConstraint(
            model_name="factorvalue",
            constraint=models.CheckConstraint(condition=models.Q(("percent__lte", 100)), name="factor_is_a_percent"),
        ),
        migrations.AddConstraint(
            model_name="methodologynotice",
            constraint=models.UniqueConstraint(fields=("account", "year"), name="one_methodology_notice_a_year"),
        ),
    ]
