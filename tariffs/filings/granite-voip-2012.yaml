# Names no state and has no usage rates: an account or a tariff lays it over a state access tariff.
format: 1
kind: supplement
name: Granite Telecommunications, VoIP-PSTN supplement of 2012
effective: 2012-07-27

pvu:
  - {section: "3.3.1 (supplement)", from: 2012-01-01, reach: [originating, terminating, toll_free]}
  # The day on which the amended federal rule took originating traffic out.
  - {section: "3.3.1 (supplement)", from: 2012-07-13, reach: [terminating]}

pvu_reports:
  section: "3.3.3 (supplement)"
  from: 2012-01-01
  due_day: 15
  in_force: day_after_due  # Reading
  late: next_quarter
  study_expected: true
  audits: {section: "3.3.4 (supplement)", per_year: 4, true_up: true}

charges:
  picc:
    name: Primary interexchange carrier charge, multi-line business
    section: "5.4 (supplement)"
    per: month
    rates: [{from: 2012-07-27, rate: "4.31"}]
  pic_change:
    name: PIC change
    section: "5.2.1 (supplement)"
    per: occurrence
    rates: [{from: 2012-07-27, rate: "5.00"}]
