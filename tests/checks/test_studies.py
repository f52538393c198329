import hashlib
from datetime import UTC, datetime

import pytest

from billing.common.refusals import RefusedError
from billing.crosscheck import services
from tests.support.checks import IN_NY, IN_PA, NEAR, THEIR_HEADER, found, row, studied
from tests.support.telco import day

FULL = f"{THEIR_HEADER},Direction,Jurisdiction,LRN"
TOLL_FREE = "8885550100"


def test_each_piu_is_interstate_time_over_the_time_that_can_be_placed(telco):
    study = studied(
        telco.account(),
        row("2026-07-01 00:00:00", 7500, IN_NY, NEAR, "O,,"),
        row("2026-07-01 00:00:00", 7500, IN_NY, NEAR, "O,,"),
        row("2026-08-03 09:00:00", 4500, IN_PA, NEAR, "O,,"),
        row("2026-09-30 23:59:59", 600, NEAR, "01144205550100", "T,,"),
        row("2026-08-03 09:00:00", 1200, NEAR, IN_PA, "T,,2125550100"),
        row("2026-08-03 09:00:00", 90, NEAR, "anonymous", "T,,"),
        row("2026-08-03 09:00:00", 60, TOLL_FREE, NEAR, ",interstate,"),
        row("2026-08-03 10:00:00", 240, TOLL_FREE, NEAR, ",intrastate,"),
        row("2026-08-03 11:00:00", 30, TOLL_FREE, NEAR, ",,"),
        row("2026-10-01 00:00:00", 9000, IN_NY, NEAR, "O,,"),
        row("2026-08-03 12:00:00", 9000, IN_PA, IN_NY, "O,,"),
        row("2026-08-03 13:00:00", 0, IN_NY, NEAR, "O,,"),
        header=FULL,
    )

    # 125 of 200 minutes is 62.5%, 10 of 30 is 33.3%, and 1 of 5 is 20%.
    assert [(each.percent, *map(str, each.minutes.values())) for each in study.measures] == [
        (63, "125.00", "75.00", "0.00"),
        (33, "10.00", "20.00", "1.50"),
        (20, "1.00", "4.00", "0.50"),
    ]
    assert sorted(found(study, "file_line")) == [
        ("duplicate", 3), ("outside", 11), ("outside", 12), ("unplaced", 7), ("unplaced", 10), ("zero_length", 13),
    ]  # fmt: skip
    assert (study.counts["rows"], study.counts["placed"], study.warnings) == (12, 6, [])


def test_connecticut_places_a_terminating_call_by_its_lrn(telco):
    study = studied(
        telco.account("CT-5101"),
        row("2026-08-03 09:00:00", 60, "8605550101", "2035550100", "T,,2125550100"),
        header=FULL,
    )

    assert study.percents == {"piu_terminating": 100}


def test_direction_comes_from_the_companys_numbers_and_is_never_guessed(telco):
    account, rows = telco.account(), [row(called=IN_NY), row(called=NEAR, calling=IN_PA)]

    unknown = studied(account, *rows)
    telco.give_prefix("215555")
    known = studied(account, *rows)

    assert (unknown.percents, unknown.undirected_minutes) == ({}, 2000)
    assert "Add a direction column" in unknown.warnings[-1]
    assert known.percents == {"piu_originating": 100, "piu_terminating": 0}
    assert known.warnings == [
        "The file has no calls in July or September, so the study does not cover the whole quarter."
    ]
    with pytest.raises(RefusedError, match="no minutes"):
        services.report_study(study=unknown, today=day("2026-10-02"))


def test_a_study_is_reported_once_with_its_summary_and_source(telco):
    content = f"{FULL}\n{row(called=IN_NY)},O,,\n".encode()
    study = studied(telco.account(), content)

    report = services.report_study(study=study, today=day("2026-10-02"))

    assert [(each.factor, each.percent) for each in report.values.all()] == [("piu_originating", 100)]
    assert f"records.csv (SHA-256 {hashlib.sha256(content).hexdigest()})" in report.basis
    assert report.studies.get().file.read(4) == b"%PDF"
    with pytest.raises(RefusedError, match="already sent"):
        services.report_study(study=type(study).objects.get(), today=day("2026-10-02"))


def test_a_quarter_that_has_not_begun_is_refused(telco):
    with pytest.raises(RefusedError, match="has not begun"):
        studied(telco.account(), row(), now=datetime(2026, 7, 1, 3, tzinfo=UTC))
