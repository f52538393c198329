from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Verification",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("day", models.DateField(unique=True, verbose_name="date")),
                ("faults", models.TextField(blank=True)),
            ],
            options={
                "verbose_name": "nightly check of the books",
                "verbose_name_plural": "nightly checks of the books",
                "ordering": ("-day",),
            },
        ),
    ]
