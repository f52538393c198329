import gzip
import os
from pathlib import Path

import pytest
from django.core.files.base import ContentFile
from django.core.management import CommandError, call_command

from billing.accounts.models import Office
from billing.accounts.office_sheet import load_offices
from billing.common.refusals import RefusedError
from billing.usage.area_codes import load_numbering
from tests.support.call_files import placed
from tests.support.telco import call

REPORT = "File Date,{}\nNPA_ID,type_of_code,USE,LOCATION,COUNTRY,IN_SERVICE\n{}\n"


def test_a_loaded_report_decides_later_calls_and_an_older_one_is_refused(telco, tmp_path, capsys):
    telco.account()
    numbers = ("2995550110", "2125550110", "4125550110")
    telco.import_calls(call(called_number=numbers[0]))
    report = tmp_path / "npa_report.csv"
    report.write_text(REPORT.format("07/01/2026", "299,General,G,PA,US,Y\n212,General,G,NY,US,N"))
    call_command("load_numbering", report)
    assert "New or changed, for calls imported from now on: 212, 299." in capsys.readouterr().out
    telco.import_calls("", *(call(called_number=number) for number in numbers))
    assert [each for (each,) in placed("jurisdiction")] == ["unknown", "intrastate", "unknown", "intrastate"]
    report.write_text(REPORT.format("07/01/2025", "299,General,G,NY,US,Y"))
    with pytest.raises(CommandError, match="that of July 1, 2026 is loaded"):
        call_command("load_numbering", report)


@pytest.mark.skipif("NANPA_REPORT" not in os.environ, reason="set NANPA_REPORT to a copy of NANPA's area-code report")
def test_nanpas_own_file_loads(db):
    assert load_numbering(path=Path(os.environ["NANPA_REPORT"])).codes == 800


def load(telco, text):
    return str(load_offices(company=telco.company, upload=ContentFile(gzip.compress(text.encode()), "offices.csv.gz")))


def test_offices_load_with_their_tandems_and_blank_cells_change_nothing(telco):
    sheet = (
        "CLLI;V;H;Tandem;Billing percent;Prefixes;Territory\n"
        "eriepaxads0;5321;2397;ERIEPAXT01T;42,5%;814-555, (582) 555;\nERIEPAXT01T;5320;2390;;;;\n"
        "PHLAPAXADS0;5498;2895;;;215555;\nPHLAPAXT01T;5527;2873;;;;\n"
    )
    assert load(telco, sheet) == "2 offices added, 1 changed (PHLAPAXADS0), 1 as before."
    erie = Office.objects.get(clli="ERIEPAXADS0")
    assert (erie.state, erie.tandem.v, str(erie.billing_percent), erie.prefixes) == (
        "PA",
        5320,
        "42.50",
        ["814555", "582555"],
    )
    assert Office.objects.get(clli="PHLAPAXADS0").territory == "verizon-pennsylvania"


@pytest.mark.parametrize(
    ("column", "row", "reason"),
    [
        ("tandem", "ERIEPAXBDS0,1,2,NOWHERE", "Line 3: The tandem NOWHERE is neither in the file"),
        ("tandem", "ERIEPAXADS0,1,2,", "listed twice"),
        ("billing_percent", "ERIEPAXBDS0,1,2,0.4", "could mean 40%"),
        ("prefixes", "ERIEPAXBDS0,1,2,81455", "not a list of prefixes"),
        ("time_zone", "PHLAPAXADS0,1,2,America/Chicago", "has stored calls, so its time zone cannot change"),
        ("state", "ERIEPAXBDS0,north,2,", "V 'north' is not a whole number"),
    ],
)
def test_one_wrong_office_loads_none(telco, column, row, reason):
    telco.billed_account()
    with pytest.raises(RefusedError, match=reason):
        load(telco, f"clli,v,h,{column}\nERIEPAXADS0,1,2,\n{row}\n")
    assert not Office.objects.filter(clli__startswith="ERIE").exists()


def test_a_column_that_is_not_known_is_not_dropped_unseen(telco):
    with pytest.raises(RefusedError, match="Rename or remove these columns: Billing %"):
        load(telco, "CLLI,V,H,Billing %\nERIEPAXADS0,1,2,62\n")
