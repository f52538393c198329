format: 1
kind: state_access
name: Granite Telecommunications, Pennsylvania switched access
state: PA
effective: 2021-07-01
time_zone: America/New_York
holidays: federal
territories: [verizon-north, verizon-pennsylvania]

usage:
  originating_access:
    name: Originating access
    section: "5.1.2"
    per: minute
    traffic: [originating]
    as_intermediate: none
    rates: [{from: 2021-07-01, rate: "0.0172463"}]
  local_switching_8yy:
    name: Local switching, 8YY
    section: "5.1.2"
    per: minute
    traffic: [toll_free]
    as_intermediate: none
    rates: [{from: 2021-07-01, rate: "0.002406"}]
  tandem_switching_8yy:
    # Reading: a direct call crosses no tandem.
    name: Tandem switching, 8YY
    section: "5.1.2"
    per: minute
    traffic: [toll_free]
    route: tandem
    as_intermediate: full
    rates: [{from: 2021-07-01, rate: "0.001574"}]
  shared_port_8yy:
    # Reading: a direct trunk has a port of its own.
    name: End office shared port, 8YY
    section: "5.1.2"
    per: minute
    traffic: [toll_free]
    route: tandem
    as_intermediate: none
    rates: [{from: 2021-07-01, rate: "0.001680"}]
  third_party_termination:
    name: Third-party tandem termination
    section: "5.1.2"
    per: minute
    traffic: [terminating]
    route: tandem
    as_intermediate: none
    rates: [{from: 2021-07-01, rate: "0.001574"}]
  third_party_facility:
    # Reading: the filing prices this by the mile; transport is sold by the minute and mile.
    name: Third-party tandem facility
    section: "5.1.2"
    per: minute_mile
    traffic: [terminating]
    route: tandem
    as_intermediate: full
    rates: [{from: 2021-07-01, rate: "0.000002"}]
  query:
    name: Toll-free database query
    section: "5.1.3"
    per: query
    traffic: [toll_free]
    as_intermediate: none
    rates:
      - from: 2021-07-01
        by_territory: {verizon-north: "0.004248", verizon-pennsylvania: "0.003089"}

charges:
  picc:
    name: Primary interexchange carrier charge, multi-line business
    section: "5.3"
    per: month
    rates: [{from: 2021-07-01, rate: "4.31"}]
  pic_change:
    name: PIC change
    section: "5.2.1"
    per: occurrence
    rates: [{from: 2021-07-01, rate: "5.00"}]
  special_arrangement:
    name: Special arrangement
    section: "contract"
    per: month
    by_contract: true
  special_construction:
    name: Special construction
    section: "contract"
    per: occurrence
    by_contract: true
  installation:
    name: Installation
    section: "5.1.1"
    per: occurrence
    rates: [{from: 2021-07-01, rate: "0.00"}]
  access_order:
    name: Access order
    section: "5.1.1"
    per: occurrence
    rates: [{from: 2021-07-01, rate: "0.00"}]
  cancellation:
    name: Order cancellation
    section: "5.1.1"
    per: occurrence
    rates: [{from: 2021-07-01, rate: "0.00"}]

call_detail: {section: "2.10.1", terminating_time_from: answer}
estimated_usage_section: "2.10.1.A"

jurisdiction:
  section: "2.3.3"
  # Reading: 2.3.3.A rates every terminating minute by factor, even when the call shows where it came from.
  share: {originating: calls_rounded, terminating: piu, toll_free: piu}
  measured_piu_for: [originating, terminating]
  default_piu: 75
  narrowed_by: end_office
  trunk_charges_by: order_piu_then_minutes

piu_reports:
  section: "2.3.3.E"
  due_day: 21
  in_force: next_month
  late: next_quarter
  audits: {section: "2.3.3.G", per_year: 1, records_due_days: 30}

pvu:
  section: "3.3.1.E"
  # Reading: the calculation paragraphs speak of terminating minutes only, though 3.3.1.B.1 is wider.
  reach: [terminating]
  # Reading: 3.3.1.J and example 2 win over the zero of 3.3.1.C.
  without_pvu_a: company_factor

pvu_reports:
  section: "3.3.2"
  due_day: 15
  in_force: day_after_due
  late: next_quarter
  study_expected: true
  audits: {section: "3.3.3", per_year: 4, true_up: true}

payment: {section: "2.6.2", due_days: 30}
# Reading: part of a month bears that part of the monthly rate.
late_charge: {section: "2.6.2.E", method: monthly_pro_rata, percent: "1.5", on_local_taxes: true}
returned_check: {section: "2.6.2.F", fee: "25.00"}
suspension: {section: "2.6.4.A", notice_hours: 24}
restoration: {section: "2.6.2.G", charge: as_installed}
deposit: {section: "2.5.2", allowed: true, most_months: 3, interest: company_rate}
advance_payment: {section: "2.5.1", most_months: 2, of: usage}

disputes:
  section: "2.6.3.A"
  days: 95  # 90, counted from 5 days after the bill
  interest:
    section: "2.6.7"
    method: monthly_compound
    percent: "1.5"
    until: next_bill
    free_days: 30
    on_any_billing_error: true
    deposit_rate_if_higher: true
  settlement_closes_bill: true
  appeal_to: {name: Pennsylvania Public Utility Commission}

outages:
  section: "2.7.4"
  claim_days: 30
  denial_section: "2.7.2"
  denial_grounds:
    - Someone other than the company was at fault
    - The power or equipment that failed is not the company's
    - The company could not control the cause
    - The company was kept from reaching its equipment
    - The carrier kept using the impaired service
    - The service had been released for maintenance or an ordered change
    - The carrier did not approve replacing specially built plant
    - The trouble was reported too late
  schedule:
    first_day:
      - {from_minutes: 15, days: 1/10}
      - {from_minutes: 180, days: 1/5}
      - {from_minutes: 360, days: 2/5}
      - {from_minutes: 540, days: 3/5}
      - {from_minutes: 720, days: 4/5}
      - {from_minutes: 900, days: 1}
    block_hours: 3
    days_per_block: 1/5
    long_after_hours: 72
    days_per_long_day: 2
    combine_within_hours: 24
  cancellation: {section: "2.7.5", single_hours: 8, credited_hours_in_year: 16}

ordering:
  section: "3.1.1.B"
  standard:
    - {up_to_trunks: 4, days: 28}
    - {up_to_trunks: 24, days: 30}
  earlier: expedited
  latest_months: 6
  advance: {from_months: 12, to_months: 24, least_trunks: 24, least_bhmc: 720, payment_business_days: 10}
  first_service: {new_lata_months: 6, served_lata_days: 90}
  expedite_most_percent: 50
  billing_starts_days_after_ready: 0
  changes:
    section: "3.1.1.C"
    oral_cancellation_writing_days: 10
    free_cancellation_after_late_days: 30
    untaken_order_bills_on_day: 31
    move_in_building_percent: 50
    cancellation_section: "3.1.1.D"
    rearrangement_section: "3.1.1.G"

services:
  section: "3.1.1.F"
  minimum_months: 1
  disconnection_notice_days: 30
  early_termination_discount: prime_rate
  for_cause_discount_percent: 6
  notice_section: "2.6.5"
  termination_section: "2.8.1"
  for_cause_section: "2.6.4.G"
  longest_promotion_months: 6
