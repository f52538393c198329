"""Logs each record that is added, changed or deleted, in the transaction that does it."""

from typing import Any

from allauth.mfa.models import Authenticator
from django.db.models import Field, Model
from django.db.models.signals import post_save, pre_delete, pre_save

from billing.common.jobs import is_replaying
from portal.activity import log
from portal.activity.models import LogKind
from portal.activity.watched import ACCESS_APPS, SECRET_FIELDS, UNREMARKABLE_FIELDS, carriers_that_see, followed_models

_PARENTS = ("dispute", "order", "audit", "case")


def follow_changes() -> None:
    for model in followed_models():
        pre_save.connect(_remember, model)
        post_save.connect(_saved, model)
        pre_delete.connect(_deleted, model)


def _remember(*, instance: Any, update_fields: frozenset[str] | None, **_: Any) -> None:
    if instance._state.adding or is_replaying():
        return
    names = [
        field.attname
        for field in instance._meta.concrete_fields
        if field.name not in UNREMARKABLE_FIELDS
        and (update_fields is None or {field.name, field.attname} & update_fields)
    ]
    instance._as_stored = names and type(instance)._base_manager.filter(pk=instance.pk).values(*names).first()
    # A change may take it out of the carrier's sight, as withdrawing a special rate does.
    instance._was_seen_by = carriers_that_see(instance) if getattr(instance, "carrier_sees", None) else []


def _saved(*, instance: Any, created: bool, **_: Any) -> None:
    if is_replaying():
        return
    if created:
        _write(instance, _step(instance) or f"Added {_named(instance)}")
        return
    stored = vars(instance).pop("_as_stored", None) or {}
    changes = [
        (field, stored[field.attname], new)
        for field in instance._meta.concrete_fields
        if field.attname in stored and (new := getattr(instance, field.attname)) != stored[field.attname]
    ]
    if changes:
        details = (
            f"{field.verbose_name}: {old!r} → {new!r}" for field, old, new in changes if field.name not in SECRET_FIELDS
        )
        what = f"Changed {_named(instance)}: {', '.join(_for_carrier(*change) for change in changes)}"
        _write(instance, what, "\n".join(details))


def _deleted(*, instance: Model, **_: Any) -> None:
    if not is_replaying():
        _write(instance, f"Removed {_named(instance)}")


def _write(record: Model, what: str, details: str = "") -> None:
    kind = LogKind.ACCESS if record._meta.app_label in ACCESS_APPS else LogKind.CHANGE
    carrier_ids = vars(record).pop("_was_seen_by", None) or carriers_that_see(record)
    log.write(kind, what, carrier_ids=carrier_ids, details=details)


def _for_carrier(field: "Field[Any, Any]", old: Any, new: Any) -> str:
    """Free text and amounts may be staff's own working, so only a choice shows its values."""
    if isinstance(new, bool):
        return f"{field.verbose_name} {'on' if new else 'off'}"
    labels = dict(field.flatchoices)
    if labels and old in labels and new in labels:
        return f"{field.verbose_name} from {labels[old]} to {labels[new]}".lower()
    return str(field.verbose_name)


def _step(record: Model) -> str:
    """A step on a timeline is named after the record that it moves."""
    if record._meta.object_name and record._meta.object_name.endswith(("Event", "Step")):
        for name in _PARENTS:
            if parent := getattr(record, name, None):
                subject = _named(parent)
                return f"{subject[0].upper()}{subject[1:]}: {record}"
    return ""


def _named(record: Model) -> str:
    if isinstance(record, Authenticator):
        kind = "two-step sign-in" if record.type == Authenticator.Type.TOTP else "recovery codes"
        return f"the {kind} of {record.user}"
    noun, name = str((record._meta.concrete_model or record)._meta.verbose_name), str(record)
    return name[0].lower() + name[1:] if name.lower().startswith(tuple(noun.lower().split())) else f"{noun} {name}"
