# Not a filing. These figures let the product run; replace them with your FCC tariff before billing anyone.
format: 1
kind: interstate
name: Example interstate access rates
effective: 2003-01-01
illustrative: true

usage:
  local_switching:
    name: Local switching
    section: "1"
    per: minute
    traffic: [originating]
    as_intermediate: none
    rates:
      - {from: 2003-01-01, rate: "0.002406"}
      - {from: 2026-07-16, rate: "0.002100"}
  tandem_switching:
    name: Tandem switching
    section: "2"
    per: minute
    traffic: [originating, terminating]
    route: tandem
    as_intermediate: full
    rates: [{from: 2003-01-01, rate: "0.001574"}]
  tandem_facility:
    name: Tandem facility
    section: "2"
    per: minute_mile
    traffic: [originating, terminating]
    route: tandem
    as_intermediate: full
    rates: [{from: 2003-01-01, rate: "0.000002"}]
  joint_tandem_8yy:
    name: Joint tandem switched transport, 8YY
    section: "3"
    per: minute
    traffic: [toll_free]
    route: tandem
    as_intermediate: full
    rates: [{from: 2003-01-01, rate: "0.001"}]
  query:
    name: Toll-free database query
    section: "3"
    per: query
    traffic: [toll_free]
    as_intermediate: none
    rates: [{from: 2003-01-01, rate: "0.0002"}]

charges:
  trunk_port:
    name: Trunk port
    section: "4"
    per: month
    apportioned: true
    rates: [{from: 2003-01-01, rate: "12.50"}]
  installation:
    name: Trunk installation
    section: "4"
    per: occurrence
    apportioned: true
    rates: [{from: 2003-01-01, rate: "150.00", each_further: "25.00"}]
