# Each account has 100,000 intrastate minutes in August, and the tandem is 12 miles away.
company: {name: Example Telephone Company, pvu_b: 10}
offices:
  - {clli: PHLAPAXT01T, state: PA, v: 5527, h: 2873}
  - {clli: PHLAPAXADS0, state: PA, v: 5498, h: 2895, tandem: PHLAPAXT01T}
accounts:
  - {number: PA-5101, carrier: Northwind Long Distance, cic: "5101", tariff: granite-pa, opened: 2026-08-10, bill_day: 5}
  - {number: PA-0522, carrier: Bluebird Carrier Services, cic: "0522", tariff: granite-pa, opened: 2026-08-10, bill_day: 5}
events:
  # PVU 46%: 46,000 VoIP minutes at $72.40 + $1.10, and 54,000 intrastate at $540.00 + $1.30. In all, $614.80.
  - {date: 2026-08-10, action: report_factors, account: PA-0522, piu_terminating: 0, pvu_a: 40}
  - {date: 2026-08-10, action: agree_rate, account: PA-0522, element: third_party_termination, rate: "0.01", first_day: 2026-08-01, last_day: 2027-07-31}
  - {date: 2026-09-01, action: import_calls, file: calls.csv}
  - {date: 2026-09-10, action: pay, account: PA-5101, amount: "1724.63"}
  - {date: 2026-09-10, action: pay, account: PA-0522, amount: "614.80"}

  # PVU 28%: $44.07 + $0.67, and $720.00 + $1.73. In all $766.47, which is $151.67 more.
  - {date: 2026-10-10, action: open_audit, id: audit, account: PA-0522, subject: pvu, first_bill: "2026-09", last_bill: "2026-09"}
  - {date: 2026-10-20, action: close_audit, audit: audit, pvu_a: 20}

  # A contract that was never entered: $1,000.00 in place of $1,724.63. From the payment to November 5 is 56 days,
  # so the interest is $724.63 × (1.015 × (1 + 0.015 × 26/30) − 1) = $20.43.
  - {date: 2026-10-20, action: agree_rate, account: PA-5101, element: originating_access, rate: "0.01", first_day: 2026-08-01, last_day: 2027-07-31}
  - {date: 2026-10-20, action: rerate, id: once, account: PA-5101, first_bill: "2026-09", last_bill: "2026-09"}
  - {date: 2026-10-21, action: rerate, id: twice, account: PA-5101, first_bill: "2026-09", last_bill: "2026-09"}
until: 2026-11-05
