"""A carrier's administrator invites, changes and removes its members."""

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from portal.memory.lists import TenantList
from portal.pages.base import (
    CarrierRequest,
    carried_out,
    carrier_page,
    for_this_carrier,
    needs,
    own,
    posted,
    remembered,
)
from portal.pages.listing import Choice, Column, Listing, Search, label_of, link_to
from portal.people import invitations, members
from portal.people.forms import InvitationForm, RoleForm, SecurityForm
from portal.people.models import Invitation, Membership, requires_two_factor
from portal.people.roles import Right, Role
from portal.people.selectors import with_two_factor

_MEMBERS = TenantList(Membership, lambda members: with_two_factor(members).order_by("user__email"))


@carrier_page
@needs(Right.MANAGING)
def member_list(request: CarrierRequest) -> HttpResponseBase:
    form = InvitationForm(posted(request))

    def invite() -> Invitation:
        for_this_carrier(request)
        return invitations.invite(
            carrier=request.carrier,
            by=request.user.email,
            inviter=request.membership,
            now=timezone.now(),
            **form.cleaned_data,
        )

    if invitation := carried_out(form, invite):
        messages.success(request, f"We are mailing the invitation to {invitation.email}.")
        return redirect("people")
    listed = Listing(
        request,
        _MEMBERS.of(remembered(request)),
        title="Members",
        columns=[
            Column(
                "Email", "user__email", link=link_to("member"), note=lambda each: not each.user.is_active and "Inactive"
            ),
            Column("Role", label_of("role", Role.choices), sort="role"),
            Column("Two-step", "two_factor"),
            Column("Last sign-in", "user__last_login"),
        ],
        filters=[Search(["user__email"], "Email"), Choice("role", "Role", Role.choices)],
    )
    context = {
        "section": "people",
        "list": listed,
        "form": form,
        "invitations": Invitation.objects.of(request.carrier),
        "now": timezone.now(),
        "two_factor_required": requires_two_factor(request.carrier),
    }
    return listed.download() or render(request, "people/members.html", context)


@carrier_page
@needs(Right.MANAGING)
def member(request: CarrierRequest, member_id: int) -> HttpResponse:
    chosen = own(request, Membership, pk=member_id)
    removing = "remove" in request.POST
    form = RoleForm(posted(request), initial={"role": chosen.role})

    def act() -> str:
        if removing:
            members.remove_member(membership=chosen)
            return f"{chosen.user} is removed. Their sessions, tokens and calendar feed have ended."
        members.change_role(membership=chosen, role=form.cleaned_data["role"])
        return f"{chosen.user} now has the {chosen.get_role_display().lower()} role."

    if said := carried_out(form, act):
        messages.success(request, said)
        return redirect("home" if chosen.user == request.user else "people")
    context = {"section": "people", "member": chosen, "form": form, "tokens": chosen.tokens.all()}
    return render(request, "people/member.html", context)


@carrier_page
@needs(Right.MANAGING)
@require_POST
def withdraw_invitation(request: CarrierRequest, invitation_id: int) -> HttpResponse:
    own(request, Invitation, pk=invitation_id).delete()
    messages.success(request, "The invitation is withdrawn.")
    return redirect("people")


@carrier_page
@needs(Right.MANAGING)
def security(request: CarrierRequest) -> HttpResponse:
    form = SecurityForm(posted(request), initial={"required": requires_two_factor(request.carrier)})

    def save() -> bool:
        for_this_carrier(request)
        members.require_two_factor(carrier=request.carrier, **form.cleaned_data)
        return True

    if carried_out(form, save):
        state = "required of every member" if form.cleaned_data["required"] else "optional"
        messages.success(request, f"Two-step sign-in is {state}.")
        return redirect("people")
    return render(request, "people/security.html", {"section": "people", "form": form})
