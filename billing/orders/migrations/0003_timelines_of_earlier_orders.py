from django.db import migrations


def fill_in(apps, schema_editor):
    for order in apps.get_model("orders", "ServiceOrder").objects.order_by("pk"):
        order.events.create(title="Submitted", day=order.ordered, by=order.ordered_by, by_staff=False)
        if order.answered:
            order.events.create(
                title=order.status.capitalize(),
                day=order.answered,
                by=order.answered_by,
                by_staff=True,
                text=order.answer,
            )
        order.original_date = order.confirmed_date
        order.expedited_from = order.standard_date if order.interval == "expedited" else None
        if order.status == "rejected":
            order.ended = order.answered
        else:
            order.deadline = order.confirmed_date or order.wanted or order.standard_date or order.ordered
        order.save()


class Migration(migrations.Migration):
    dependencies = [("orders", "0002_orders_and_true_ups")]

    operations = [migrations.RunPython(fill_in, migrations.RunPython.noop)]
