# A fictional company bills one carrier for five calls in August, and is paid. docs/scenarios.md has every key.
company: {name: Example Telephone Company, pvu_b: 10}
offices:
  # A tandem, and an end office behind it. Their V and H coordinates give the miles between them.
  - {clli: PHLAPAXT01T, state: PA, v: 5527, h: 2873}
  - {clli: PHLAPAXADS0, state: PA, v: 5498, h: 2895, tandem: PHLAPAXT01T, territory: verizon-pennsylvania}
accounts:
  - {number: PA-5101, carrier: Northwind Long Distance, tariff: granite-pa, opened: 2026-07-01, bill_day: 5, cic: "5101"}
events:
  # The PIU splits the calls whose numbers do not show a jurisdiction. Change it, and the bill changes.
  - {date: 2026-07-10, action: report_factors, id: factors, account: PA-5101, piu_terminating: 50, pvu_a: 40}
  - {date: 2026-09-02, action: import_calls, id: august, file: calls.csv}
  - {date: 2026-09-28, action: pay, id: payment, account: PA-5101, amount: "8.94", bill: "2026-09"}
until: 2026-09-30
