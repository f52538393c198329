company: {name: Example Telephone Company, pvu_b: 10}
offices:
  - {clli: PHLAPAXT01T, state: PA, v: 5527, h: 2873}
  - {clli: PHLAPAXADS0, state: PA, v: 5498, h: 2895, tandem: PHLAPAXT01T, territory: verizon-pennsylvania}
accounts:
  - {number: PA-5101, carrier: Northwind Long Distance, tariff: granite-pa, opened: 2026-07-01, bill_day: 5, cic: "5101"}
events:
  - {date: 2026-07-10, action: report_factors, account: PA-5101, piu_terminating: 50, pvu_a: 40}
  - {date: 2026-07-20, action: start_service, account: PA-5101, element: special_arrangement, quantity: 1, rate: "250.00"}
  - {date: 2026-09-02, action: import_calls, file: august.csv}
  - {date: 2026-09-10, action: file_dispute, account: PA-5101, bill: "2026-09", amount: "20.00"}
  - {date: 2026-09-20, action: pay, account: PA-5101, amount: "100.00"}
  - {date: 2026-10-01, action: place_order, id: confirmed, account: PA-5101, trunks: 24, pon: P1}
  - {date: 2026-10-01, action: place_order, account: PA-5101, trunks: 2, pon: P2}
  - {date: 2026-10-02, action: confirm_order, order: confirmed, due: 2026-11-20}
  - {date: 2026-10-04, action: import_calls, file: october.csv}
until: 2026-10-06
