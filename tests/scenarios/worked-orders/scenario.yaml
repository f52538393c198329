# The worked figures of docs/orders.md. No calls, so trunk charges go by each order's PIU.
company: {name: Example Telephone Company, pvu_b: 10}
accounts:
  - {number: PA-1, carrier: Northwind Long Distance, tariff: granite-pa, opened: 2026-08-10, bill_day: 5}
  - {number: PA-2, carrier: Bluebird Carrier Services, tariff: granite-pa, opened: 2026-08-10, bill_day: 5}
  - {number: VA-3, carrier: Northwind Long Distance, tariff: granite-va, opened: 2026-06-10, bill_day: 5}
  - {number: PA-4, carrier: Copperline Networks, tariff: granite-pa, opened: 2026-06-10, bill_day: 5}
events:
  # Ready on July 29 and never accepted, so billed from August 29. At PIU 60, four trunks are $30.00 a month and
  # ($150 + 3 × $25) × 60% = $135.00 once. September's bill has 3/30 of August too.
  - {date: 2026-07-01, action: place_order, id: untaken, account: VA-3, trunks: 4, piu: 60}
  - {date: 2026-07-02, action: confirm_order, order: untaken}
  - {date: 2026-07-29, action: order_ready, order: untaken}

  # Ends on August 31 with 12 months of $1,000 left: $11,618.93 at 6%, the prime rate of September 3.
  - {date: 2026-08-01, action: start_service, id: circuit, account: PA-4, element: special_arrangement, quantity: 1, rate: "1000.00", term_ends: 2027-08-31}
  - {date: 2026-08-01, action: order_change, id: ending, service: circuit, kind: disconnection}
  - {date: 2026-08-02, action: confirm_order, order: ending}
  - {date: 2026-08-20, action: pay, account: PA-4, amount: "1000.00"}

  # 19 trunks are $150 + 18 × $25 = $600 once and $237.50 a month. Of 30 days, 10 gained add $200 and 20 add $300.
  - {date: 2026-09-01, action: place_order, id: ten-days, account: PA-1, trunks: 19, piu: 100, wanted: 2026-09-21}
  - {date: 2026-09-01, action: place_order, id: twenty-days, account: PA-2, trunks: 19, piu: 100, wanted: 2026-09-11}
  - {date: 2026-09-02, action: confirm_order, order: ten-days}
  - {date: 2026-09-02, action: confirm_order, order: twenty-days}
  - {date: 2026-09-02, action: charge_termination, id: too-soon, order: ending, prime_percent: "6"}
  - {date: 2026-09-03, action: charge_termination, id: terminated, order: ending, prime_percent: "6"}
  - {date: 2026-09-11, action: order_ready, order: twenty-days}
  - {date: 2026-09-11, action: take_service, order: twenty-days}
  - {date: 2026-09-20, action: pay, account: PA-4, amount: "11618.93"}
  - {date: 2026-09-21, action: order_ready, order: ten-days}
  - {date: 2026-09-22, action: take_service, order: ten-days}
until: 2026-10-05
