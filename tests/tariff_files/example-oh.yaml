# An invented tariff, of a state that the product ships nothing for.
format: 1
kind: state_access
name: Example Telephone Company, invented Ohio access tariff
state: OH
effective: 2025-01-01
time_zone: America/New_York
holidays: [new_year, christmas]
usage:
  access: {name: Switched access, section: "9.1", per: minute, rates: [{from: 2025-01-01, rate: "0.25"}]}
payment: {section: "3.1", due_days: 12}
late_charge: {section: "3.2", method: monthly_pro_rata, percent: "2", whole_months: true, on_local_taxes: true}
disputes: {section: "3.3", days: 45}
returned_check: {section: "3.4", fee: "35.00"}
suspension: {section: "3.5", notice_hours: 72}
restoration: {section: "3.6", charge: cost_plus_administration, at_least: "40.00"}
deposit: {section: "3.7", allowed: false}
advance_payment: {section: "3.8", most_months: 1, of: usage}
outages: {section: "4.1", denial_section: "4.2", hourly: {hours_in_month: 720, from_hours: 4, credit_over: "0"}}
call_detail: {section: "2.1", terminating_time_from: answer}
jurisdiction:
  section: "2.2"
  share: {originating: calls, terminating: calls, toll_free: piu}
  default_piu: 60
  narrowed_by: lata
  trunk_charges_by: order_piu_then_minutes
piu_reports: {section: "2.3", due_day: 10, in_force: next_day, late: next_quarter}
ordering:
  section: "5.1"
  standard: [{up_to_trunks: 48, days: 14}]
  earlier: negotiated
  latest_months: 3
  billing_starts_days_after_ready: 1
  changes: {section: "5.2", move_in_building_percent: 25}
services: {section: "5.3", minimum_months: 2, disconnection_notice_days: 10, early_termination_discount: none}
