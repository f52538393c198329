format: 1
kind: state_access
name: Sage Telecom, Connecticut Tariff No. 3
state: CT
effective: 2011-08-03
time_zone: America/New_York
holidays: [new_year, memorial, independence, labor, thanksgiving, christmas]

usage:
  common_line:
    name: Carrier common line
    section: "4.1"
    per: minute
    as_intermediate: none
    rates: [{from: 2011-08-03, rate: "0.0000"}]
  local_switching:
    name: Local switching
    section: "4.2.2"
    per: minute
    as_intermediate: none
    rates: [{from: 2011-08-03, rate: "0.011221"}]
  common_trunk_port:
    # On direct minutes too (3.3.3).
    name: Common trunk port
    section: "4.2.2"
    per: minute
    as_intermediate: none
    rates: [{from: 2011-08-03, rate: "0.001325"}]
  information_surcharge:
    # Reading: by the minute, like its neighbours; the filing gives no unit.
    name: Information surcharge
    section: "4.2.2"
    per: minute
    as_intermediate: none
    rates: [{from: 2011-08-03, rate: "0.000269"}]
  host_remote_termination:
    name: Host-remote termination
    section: "4.2.2"
    per: minute
    host_remote: true
    as_intermediate: none
    rates: [{from: 2011-08-03, rate: "0.000080"}]
  host_remote_facility:
    name: Host-remote facility
    section: "4.2.2"
    per: minute_mile
    host_remote: true
    as_intermediate: none
    rates: [{from: 2011-08-03, rate: "0.000010"}]
  host_remote_trunk_port:
    name: Host-remote trunk port
    section: "4.2.2"
    per: minute
    host_remote: true
    as_intermediate: none
    rates: [{from: 2011-08-03, rate: "0.000000"}]
  host_remote_multiplexing:
    name: Host-remote multiplexing
    section: "4.2.2"
    per: minute
    host_remote: true
    as_intermediate: none
    rates: [{from: 2011-08-03, rate: "0.000000"}]
  tandem_termination:
    name: Tandem-switched termination
    section: "4.2.1"
    per: minute
    route: tandem
    as_intermediate: none
    rates: [{from: 2011-08-03, rate: "0.000080"}]
  tandem_facility:
    name: Tandem-switched facility
    section: "4.2.1"
    per: minute_mile
    route: tandem
    as_intermediate: full
    rates: [{from: 2011-08-03, rate: "0.000010"}]
  tandem_switching:
    name: Tandem switching
    section: "4.2.1"
    per: minute
    route: tandem
    per_tandem: true
    as_intermediate: full
    rates: [{from: 2011-08-03, rate: "0.001375"}]
  common_multiplexing:
    name: Common transport multiplexing
    section: "4.2.1"
    per: minute
    route: tandem
    as_intermediate: full
    rates: [{from: 2011-08-03, rate: "0.000220"}]
  query:
    name: Toll-free database query
    section: "4.1"
    per: query
    traffic: [toll_free]
    as_intermediate: none
    rates: [{from: 2011-08-03, rate: "0.0075"}]

volume_discounts:
  - {section: "5.1", element: query, rate: "0.005050", paid_last_year_over: "1500000.00", starts_in_month: 2}

charges:
  invoice_reprint:
    name: Paper copy of an invoice
    section: "5.2"
    per: occurrence
    rates: [{from: 2011-08-03, rate: "25.00"}]
  special_arrangement:
    name: Special arrangement
    section: "6.2"
    per: month
    by_contract: true
  special_construction:
    name: Special construction
    section: "6.4"
    per: occurrence
    by_contract: true

paper_copy_charge: invoice_reprint

call_detail:
  section: "2.9.2.C.2"
  terminating_time_from: seizure
  lrn_first: true
  intrastate_under_default_piu: ["700"]

jurisdiction:
  section: "2.9.2"
  share: {originating: calls, terminating: calls, toll_free: piu}
  default_piu: 50
  narrowed_by: lata
  trunk_charges_by: minutes

piu_reports:
  section: "2.9.2.I"
  due_business_days: 15
  in_force: next_day
  late: next_day
  audits: {section: "2.9.2.J", per_year: 1, records_due_days: 15, flag_move_over: 5, previous_piu_without_records: true}

# Reading: the notice goes out the day after the report was due.
methodology: {section: "2.9.2.H", due_month: 4, due_day: 15, notice_days: 30, default_piu: 50}

pvu:
  from: 2011-12-29
  section: "2.23.3"
  reach: [originating, terminating, toll_free]

pvu_reports:
  section: "2.23.5"
  due_day: 16
  in_force: next_day
  late: next_quarter
  audits: {section: "2.23.6", per_year: 2}
  initial: {section: "2.23.4", received_by: 2012-04-15, applies_from: 2011-12-29}

payment: {section: "2.10.3.G", due_days: 30}
late_charge:
  section: "2.10.5"
  method: daily_compound
  percent: "0.05"
  whole_months: false  # Reading: the days actually late
  on_local_taxes: true
  state_government_exempt: true
returned_check: {section: "2.10.6", fee: "20.00", or_bank_fee: true}
suspension: {section: "2.14.3", notice_hours: 120, staff_may_count_disputed: true}
restoration: {section: "2.15.2", charge: cost_plus_administration, at_least: "25.00"}
deposit:
  section: "2.12.2"
  allowed: true
  interest: state_index
  least_interest_percent: "1.5"
  interest_step_percent: "0.1"
advance_payment: {section: "2.12.3", most_months: 1, of: all_charges}

disputes:
  section: "2.10.4"
  days: 60
  interest: {section: "2.10.4.E", method: daily_compound, percent: "0.05", until: decision}
  may_reject_when_overdue: true

outages:
  section: "2.20.4"
  claim_days: 30
  denial_section: "2.20.2"
  denial_grounds:
    - Someone other than the company was at fault
    - The power or equipment that failed is not the company's
    - The company could not control the cause
    - The company was kept from reaching its equipment
    - The service had been released for maintenance or an ordered change
    - The carrier is known to have had a part in acts that endanger the public
    - The carrier did not approve replacing specially built plant
    - The trouble was reported too late
  # Reading: clock hours, as in the filing's formula.
  hourly: {hours_in_month: 720, from_hours: 8, credit_over: "1.00"}

ordering:
  section: "3.4.2"
  standard: [{days: 60, business_days: true}]
  standard_date_needs_facilities: true
  earlier: negotiated
  latest_months: 6
  later_by_written_agreement: true
  billing_starts_days_after_ready: 1  # Reading of the definition of the commencement date
  changes:
    section: "3.4.3"
    cancellation_less_salvage: true
    move_in_building_percent: 50
    feature_change_percent: 50
    cancellation_section: "2.13.3"
    rearrangement_section: "3.8"

services:
  section: "2.10.2"
  minimum_months: 1
  disconnection_notice_days: 30
  early_termination_discount: none
  notice_section: "2.13.1"
  termination_section: "2.13.2"
  contract_section: "6.1"
  longest_promotion_months: 6
