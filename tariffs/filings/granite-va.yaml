format: 1
kind: state_access
name: Granite Telecommunications, Virginia local access
state: VA
effective: 2003-05-08
time_zone: America/New_York
holidays: federal

usage:
  switched_access:
    # One figure stands for day, evening and night, within and between LATAs.
    name: Switched access
    section: "5.1.2"
    per: minute
    as_intermediate: billing_percent  # Reading: one rate covers switching and transport, so it is shared
    rates: [{from: 2003-05-08, rate: "0.046293"}]
  interconnection:
    name: Interconnection
    section: "5.1.3"
    per: minute
    as_intermediate: none
    rates: [{from: 2003-05-08, rate: "0.0000"}]
  query:
    name: Toll-free database query
    section: "5.1.5"
    per: query
    traffic: [toll_free]
    as_intermediate: none
    rates: [{from: 2003-05-08, rate: "0.005"}]
  pots_translation:
    name: POTS translation
    section: "5.1.5"
    per: query
    traffic: [toll_free]
    option: pots_translation
    as_intermediate: none
    rates: [{from: 2003-05-08, rate: "0.005"}]
  call_handling:
    name: Call handling and destination
    section: "5.1.5"
    per: query
    traffic: [toll_free]
    option: call_handling
    as_intermediate: none
    rates: [{from: 2003-05-08, rate: "0.005"}]

charges:
  picc:
    name: Primary interexchange carrier charge, multi-line business
    section: "5.4"
    per: month
    rates: [{from: 2003-05-08, rate: "4.31"}]
  pic_change:
    name: PIC change
    section: "5.2.1"
    per: occurrence
    rates: [{from: 2003-05-08, rate: "5.00"}]
  special_arrangement:
    name: Special arrangement
    section: "5.5"
    per: month
    by_contract: true
  special_construction:
    name: Special construction
    section: "3.4"
    per: occurrence
    by_contract: true
  installation:
    name: Installation
    section: "5.1.1"
    per: occurrence
    rates: [{from: 2003-05-08, rate: "0.00"}]
  access_order:
    name: Access order
    section: "5.1.1"
    per: occurrence
    rates: [{from: 2003-05-08, rate: "0.00"}]
  cancellation:
    name: Order cancellation
    section: "5.1.1"
    per: occurrence
    rates: [{from: 2003-05-08, rate: "0.00"}]
  service_date_change:
    # The filing names this charge and the next, but lists no figure for either.
    name: Service date change
    section: "3.1.1.C.1"
    per: occurrence
    rates: [{from: 2003-05-08, rate: "0.00"}]
  design_change:
    name: Design change
    section: "3.1.1.C.3"
    per: occurrence
    rates: [{from: 2003-05-08, rate: "0.00"}]
  bna_establishment:
    name: Billing name and address, establishment
    section: "5.3.1"
    per: occurrence
    rates: [{from: 2003-05-08, rate: "0.00"}]
  bna_request:
    name: Billing name and address, each number
    section: "5.3.1"
    per: occurrence
    rates: [{from: 2003-05-08, rate: "0.00"}]
  network_blocking:
    name: Network blocking
    section: "5.1.4"
    per: call
    rates: [{from: 2003-05-08, rate: "0.0000"}]
  reciprocal_compensation:
    # Reading: by the minute, as in 3.1.3.B, though the rate table has it by the query.
    name: Reciprocal compensation
    section: "5.1.6"
    per: minute
    rates: [{from: 2003-05-08, rate: "0.002079"}]

call_detail: {section: "2.10.1", terminating_time_from: answer}
estimated_usage_section: "2.10.1"

# Reading: the factor is percent interstate, though this filing writes "intrastate" for both shares.
jurisdiction:
  section: "2.3.3"
  # Reading: 2.3.3.A rates every terminating minute by factor, even when the call shows where it came from.
  share: {originating: calls_rounded, terminating: piu, toll_free: piu}
  measured_piu_for: [originating, terminating]
  default_piu: 75
  narrowed_by: end_office
  trunk_charges_by: order_piu_then_minutes
  separate_facility_piu: true

piu_reports:
  section: "2.3.3.E"
  due_day: 21
  in_force: next_month
  late: next_quarter
  audits: {section: "2.3.3.G", per_year: 1, records_due_days: 30}

payment: {section: "2.6.2", due_days: 30}
late_charge: {section: "2.6.2.E", method: once, percent: "1.5", on_local_taxes: false}
returned_check: {section: "2.6.2.F", fee: "20.00"}
suspension: {section: "2.6.4.A", notice_hours: 240}
restoration: {section: "2.6.2.G", charge: as_installed}
deposit: {section: "2.5.2", allowed: false}
advance_payment: {section: "2.5.1", most_months: 1, of: recurring, plus_one_time: true}

disputes:
  section: "2.6.3.A"
  days: 95  # 90, counted from 5 days after the bill
  # Reading: for interest, the one-time late rate counts as a monthly one.
  interest:
    section: "2.6.8"
    method: monthly_compound
    percent: "1.5"
    until: next_bill
    free_days: 30
    on_any_billing_error: true
    deposit_rate_if_higher: true
  settlement_closes_bill: true
  review_offered: true
  appeal_to:
    name: Virginia State Corporation Commission
    contact: Division of Communications, P.O. Box 1197, Richmond, VA 23218; 1-800-552-7945; communications@scc.virginia.gov

outages:
  section: "2.7.4"
  claim_days: 30
  staff_may_accept_years: 3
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
  ss7_has_standard_date: false
  ss7_needs_point_codes: true
  earlier: expedited
  latest_months: 6
  advance: {from_months: 12, to_months: 24, least_trunks: 24, least_bhmc: 720, payment_business_days: 10}
  first_service: {new_lata_months: 6, served_lata_days: 90}
  expedite_most_percent: 50
  billing_starts_days_after_ready: 1
  changes:
    section: "3.1.1.C"
    more_trunks_is_new_order: true
    most_slip_days: 30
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
  contract_section: "5.5"
  promotion_section: "3.3"

billing_name_requests: {section: "4.1.1", business_days: 10, mechanized_business_days: 5}
network_blocking: {section: "3.1.1.H", notice_days: 15}
