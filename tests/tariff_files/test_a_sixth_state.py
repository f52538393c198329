from pathlib import Path

import pytest

from billing.common.refusals import RefusedError
from tests.support.filings import publish, upload
from tests.support.telco import amounts, call, day


def test_a_state_that_exists_only_as_a_file_bills_by_its_own_rates_deadlines_and_late_rule(telco):
    publish(upload(Path(__file__).with_name("example-oh.yaml").read_bytes(), "example-oh.yaml"))
    telco.office("CLEVOHXADS0", tandem=telco.tandem)
    account = telco.account("OH-5101", tariff_code="example-oh")
    telco.import_calls(call(end_office="CLEVOHXADS0", called_number="2165550110"))
    [invoice] = telco.bill()
    assert (invoice.current_charges_cents, invoice.due, invoice.dispute_by) == (
        25_000,
        day("2026-09-17"),
        day("2026-10-20"),
    )
    with pytest.raises(RefusedError, match="October 20, 2026"):
        telco.dispute(invoice, "1.00", on="2026-10-21")

    # 18 days late is one whole month at 2%, and 49 days are two.
    assert [amounts(telco.bill_until(account, each), "late_charge") for each in ("2026-10-05", "2026-11-05")] == [
        [500],
        [500],
    ]
