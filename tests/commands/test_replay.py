import json
import shutil

import pytest

from billing.accounts.models import Company
from billing.invoices.exports import all_bills
from billing.invoices.models import InvoicePdf
from portal.notices.models import Notice
from portal.scenarios.format import Scenario, ScenarioError
from portal.scenarios.replay import replay
from tests.support.expected import expected_facts, replayed_facts
from tests.support.installation import SCENARIOS

FIRST_BILL = SCENARIOS / "first-bill"


@pytest.mark.parametrize("name", sorted(folder.name for folder in SCENARIOS.iterdir()))
def test_the_scenario_comes_out_as_expected(db, name):
    replayed = replay(Scenario(SCENARIOS / name / "scenario.yaml"))
    assert replayed_facts({"bills": all_bills(), "events": replayed.events}) == expected_facts(SCENARIOS / name)
    assert (Notice.objects.count(), InvoicePdf.objects.count()) == (0, 0)


@pytest.mark.lengthy
@pytest.mark.thorough
def test_the_command_uses_a_throw_away_database_unless_told_to_keep(installation):
    scenario = FIRST_BILL / "scenario.yaml"
    assert "manage.py migrate" in installation.manage("replay", scenario, "--keep", status=1).stderr
    installation.manage("migrate")
    thrown_away = json.loads(installation.manage("replay", scenario).stdout)
    assert replayed_facts(thrown_away) == expected_facts(FIRST_BILL)
    assert not (installation.home / "files").exists()

    installation.manage("replay", scenario, "--keep")
    assert json.loads(installation.manage("export_bills").stdout)["bills"] == thrown_away["bills"]
    assert "already holds accounts" in installation.manage("replay", scenario, "--keep", status=1).stderr

    assert "5 read = 5 billed + 0 unbilled" in installation.manage("verify", "--imports").stdout
    imported = installation.manage("import_calls", "missing.csv", FIRST_BILL / "calls.csv", status=1)
    assert "5 read, 0 accepted (0 held), 5 duplicate, 0 rejected" in imported.stdout
    assert "missing.csv: The file cannot be opened" in imported.stderr


@pytest.fixture
def edited(tmp_path):
    def edit(old, new):
        shutil.copy(FIRST_BILL / "calls.csv", tmp_path)
        (tmp_path / "scenario.yaml").write_text((FIRST_BILL / "scenario.yaml").read_text().replace(old, new))
        return tmp_path / "scenario.yaml"

    return edit


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("report_factors", "dance", r"line 8: events\[1\]: 'dance' is not one of"),
        ("pvu_a: 40", "pvu: 40", r"line 8: events\[1\].pvu: this key is not known"),
        ("account: PA-5101", "account: PA-1", "line 8: .*there is no account PA-1"),
        ("2026-07-10", "2026-09-03", "line 9: .*date order"),
        ("calls.csv", "gone.csv", "line 9: .*there is no file"),
        ("id: august", "id: factors", "line 9: .*already the id"),
        ("until: 2026-09-05", "until: 2026-09-01", "line 9: .*after the last day"),
        ("until: 2026-09-05", "", "until: this is required"),
        ("granite-pa", "granite-zz", r"line 6: accounts\[1\]: .*There is no tariff 'granite-zz'"),
        ("bill_day: 5", "bill_day: 31", "line 6: .*Bill day"),
        ("tandem: PHLAPAXT01T", "tandem: NOPE", "line 4: .*there is no office NOPE"),
        ("pvu_b: 10", "pvu_b: 110", "line 1: company: PVU-B"),
    ],
)
def test_a_file_that_cannot_be_understood_names_the_place_and_leaves_nothing(db, edited, old, new, message):
    with pytest.raises(ScenarioError, match=message):
        replay(Scenario(edited(old, new)))
    assert not Company.objects.exists()


def test_a_refused_event_has_only_its_reason_and_the_replay_goes_on(db, edited):
    events = replay(Scenario(edited("pvu_a: 40", "pvu_a: 101"))).events
    assert events["factors"] == {"outcome": "refused", "reason": "PVU-A must be a whole number from 0 to 100, not 101."}
    assert events["august"]["accepted"] == 5
