from django.http import HttpResponse
from django.shortcuts import render

from portal.pages.base import CarrierRequest, carrier_page
from portal.pages.terms import GLOSSARY


@carrier_page
def glossary(request: CarrierRequest) -> HttpResponse:
    return render(request, "pages/glossary.html", {"meanings": GLOSSARY})
