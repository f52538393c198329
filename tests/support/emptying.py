"""Empties the database after a test that commits. Django's own way, and making the triggers anew, takes a second."""

from django.db import connection, transaction

from billing.common.append_only import install_guards, lift_guards

MADE_BY_MIGRATE = {"django_content_type", "auth_permission", "auth_group", "auth_group_permissions"}


def empty_tables(_test_case):
    tables = set(connection.introspection.django_table_names(only_existing=True)) - MADE_BY_MIGRATE
    on_postgresql = connection.vendor == "postgresql"
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(" UNION ALL ".join(f"SELECT '{each}' WHERE EXISTS (SELECT 1 FROM {each})" for each in tables))
        filled = [name for (name,) in cursor.fetchall()]

        def for_each(statement):
            for table in filled:
                cursor.execute(statement.format(table))

        if on_postgresql:
            for_each("ALTER TABLE {} DISABLE TRIGGER USER")
            for_each("DELETE FROM {}")
            cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
            for_each("ALTER TABLE {} ENABLE TRIGGER USER")
        else:
            lift_guards()
            for_each("DELETE FROM {}")
            install_guards()
