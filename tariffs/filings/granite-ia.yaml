format: 1
kind: retail
name: Granite Telecommunications, Iowa service guide
state: IA
effective: 2019-02-01
time_zone: America/Chicago
holidays: federal

payment: {section: "2.10.3", due_days: 20}
late_charge: {section: "2.10.3", method: once, percent: "5", on_local_taxes: false}
returned_check:
  section: "2.10.5"
  fee: "20.00"
  cash_only: {section: "2.10.6", returned_checks: 2, within_months: 12}
suspension:
  section: "2.14.1"
  notice_hours: 240
  local_service_kept_section: "2.14.3"
  termination_dates_back_section: "2.14.2"
restoration: {section: "2.15.7", charge: fixed, element: restoral_of_service}
deposit: {section: "2.4.1", allowed: false}
advance_payment: {section: "2.4.2", most_months: 1, of: recurring, plus_one_time: true}
disputes:
  section: "2.16.12"
  years: 2  # Reading: from the bill, though the guide counts from the service
  denied_due_days: 7  # Reading of 2.10.4 with 2.10.9.D
  review_offered: true
  appeal_to:
    name: Iowa Utilities Board
    contact: Customer Service, 1375 E. Court Avenue, Des Moines, IA 50319-0069; 877-565-4450
outages:
  section: "2.12.3"
  denial_section: "2.12.1 and 2.12.2"
  denial_grounds:
    - It was agreed testing or adjustment by the company
    - The customer's carelessness caused it
    - The customer's or another carrier's equipment failed
    - Service was slow or busy, and not out
  hourly: {hours_in_month: 720, from_hours: 2, credit_over: "0", part_hour_over_minutes: 30}
services:
  section: "2.8.1"
  minimum_months: 1
  disconnection_notice_days: 0
  early_termination_discount: none
  longest_promotion_months: 6
  notice_section: "2.13.1"
  contract_section: "2.23"
  promotion_section: "2.21"
ordering: {section: "3.1.3", cancellation_section: "2.13.3"}
construction: {section: "2.7.4", discount_percent: 6}

periods:  # 5.9
  day: [{days: [mon, tue, wed, thu, fri], from: "08:00", until: "17:00"}]
  evening: [{days: [mon, tue, wed, thu, fri, sun], from: "17:00", until: "23:00"}]
  night:
    - {until: "08:00"}
    - {from: "23:00"}
    - {days: [sat], from: "08:00", until: "23:00"}
    - {days: [sun], from: "08:00", until: "17:00"}

# Reading: these increments go before the whole minutes of 3.1.1.
# Reading: the printed bands overlap, so the third starts at $1,000; and a call keeps the band that it starts in.
calls:
  switched_outbound:
    name: Long distance, switched outbound
    section: "5.1"
    toll: true
    rates:
      - from: 2019-02-01
        first_seconds: 30
        further_seconds: 6
        bands:
          - {from_spent: "0", first: "0.1000", further: "0.0379"}
          - {from_spent: "100", first: "0.0950", further: "0.0369"}
          - {from_spent: "1000", first: "0.0895", further: "0.0359"}
  switched_inbound:
    name: Long distance, switched inbound
    section: "5.2"
    toll: true
    rates:
      - from: 2019-02-01
        first_seconds: 30
        further_seconds: 6
        bands:
          - {from_spent: "0", first: "0.1000", further: "0.0379", in_period: {night: {further: "0.0139"}}}
          - {from_spent: "100", first: "0.0950", further: "0.0369", in_period: {night: {further: "0.0139"}}}
          - {from_spent: "1000", first: "0.0895", further: "0.0359", in_period: {night: {further: "0.0139"}}}
  dedicated_outbound:
    name: Long distance, dedicated outbound
    section: "5.3"
    toll: true
    rates: [{from: 2019-02-01, first_seconds: 30, further_seconds: 6, bands: [{first: "0.0900", further: "0.0220"}]}]
  dedicated_inbound:
    name: Long distance, dedicated inbound
    section: "5.4"
    toll: true
    rates: [{from: 2019-02-01, first_seconds: 30, further_seconds: 6, bands: [{first: "0.0900", further: "0.0220"}]}]
  travel_card:
    name: Travel card
    section: "5.5"
    toll: true
    rates: [{from: 2019-02-01, per_call: "1.00", bands: [{first: "0.70", further: "0.70"}]}]
  long_distance_directory_assistance:
    name: Directory assistance, long distance
    section: "5.6"
    toll: true
    rates: [{from: 2019-02-01, per_call: "1.50"}]
  prepaid_card:
    name: Prepaid card
    section: "5.7"
    toll: true
    rates: [{from: 2019-02-01, per_call: "1.00", bands: [{first: "0.50", further: "0.50"}]}]
  pay_phone:
    name: Pay phone surcharge
    section: "3.3.10"
    toll: true
    rates: [{from: 2019-02-01, per_call: "0.50"}]
pay_phone_service: pay_phone

charges:
  special_arrangement: {name: Special arrangement, heading: By contract, section: "2.7.1 and 2.22", per: month, by_contract: true}
  special_construction: {name: Special construction, heading: By contract, section: "2.7", per: occurrence, by_contract: true}
  eis_analog_line: {name: "Federal EIS: analog business line", heading: By contract, section: "7.2", per: month, by_contract: true, line: true}
  eis_analog_pbx_trunk: {name: "Federal EIS: analog PBX trunk", heading: By contract, section: "7.2", per: month, by_contract: true, line: true}
  eis_digital_pbx_trunk: {name: "Federal EIS: digital PBX trunk", heading: By contract, section: "7.2", per: month, by_contract: true, line: true}
  eis_isdn_bri: {name: "Federal EIS: ISDN basic rate", heading: By contract, section: "7.2", per: month, by_contract: true, line: true}
  eis_isdn_pri: {name: "Federal EIS: ISDN primary rate", heading: By contract, section: "7.2", per: month, by_contract: true, line: true}
  eis_installation: {name: "Federal EIS: installation", heading: By contract, section: "7.2", per: occurrence, by_contract: true}

# The guide uses 4.1.6 and 4.2 twice, and Frontier's 4.2.3 and 4.2.4, so the citations say which is meant.
# Where it lists one name at two prices both are kept, and the later one's code has a suffix.
areas:
  qwest:
    name: Qwest (CenturyLink QC)
    rate_groups:
      "1": [Ames, Beloit, Blairsburg, Calmar, Cedar Rapids, Davenport, Des Moines, Omaha, Shenandoah, Sioux City,
            Walcott]
      "2": [Ames, Ankeny, Atlantic, Boone, Burlington, Carroll, Cedar Falls, Cedar Rapids, Cherokee, Clarion, Clinton,
            Council Bluffs, Davenport, Decorah, Des Moines, Dubuque, Eagle Grove, East Harrisburg, Fort Madison,
            Garner, Independence, Indianola, Iowa City, Keokuk, Marshalltown, Mason City, Milford, Muscatine, Oelwein,
            Onawa, Oskaloosa, Ottumwa, Perry, Red Oak, Sheldon, Sioux City, Spencer, Spirit Lake, Wahpeton, Waterloo,
            Webster City, Whittemore]
      "3": [Ackley, Adel, Algona, Altoona, Anamosa, Anthon, Arnolds Park, Britt, Carlisle, Center Point, Charles City,
            Coggon, Colfax, Correctionville, Crescent, Dallas Center, Danbury, Davenport, Denver, Des Moines, Dike,
            Earlham, Estherville, Gilmore City, Glenwood, Granger, Grimes, Hamburg, Hampton, Hudson, Humboldt,
            Iowa Falls, Jewell, Lake Park, Lansing, Laurens, Livermore, Luverne, Malvern, Manly, Mapleton, Maquoketa,
            Merrill, Missouri Valley, Monticello, Mount Vernon, Nashua, Neola, New Hartford, Northwood, Norwalk,
            Osage, Parkersburg, Pocahontas, Polk City, Prairie City, Renwick, Rose Hill, Runnells, Sioux Rapids,
            Storm Lake, Stuart, Underwood, Van Meter, Vinton, Waterloo, Waukee, Waukon, Waverly, Wesley, West Union,
            Whiting, Williams, Winterset]
    headings:
      orders:
        name: One-time charges
        section: "4.1.1.A"
        per: occurrence
        charges:
          service_order_charge: {name: Service Order Charge, rates: [{from: 2019-02-01, rate: "29.00"}]}
          record_change_charge: {name: Record Change Charge, rates: [{from: 2019-02-01, rate: "18.00"}]}
          installation:
            name: Installation
            rates: [{from: 2019-02-01, by_quantity: {1: "90.00", 4: "205.00", 11: "350.00"}}]
          restoral_of_service: {name: Restoral of Service, rates: [{from: 2019-02-01, rate: "33.00"}]}
          pic_and_lpic_change: {name: "PIC & LPIC Change", rates: [{from: 2019-02-01, rate: "10.00"}]}
          pic_or_lpic_change: {name: PIC or LPIC Change, rates: [{from: 2019-02-01, rate: "5.00"}]}
      lines:
        name: Lines
        section: "4.1.1.B"
        charges:
          additional_business_flat_rate_service: {name: Additional Business Flat Rate Service, line: true, rates: [{from: 2019-02-01, rate: "39.22"}]}
          business_flat_rate_line_single: {name: Business Flat Rate Line - Single, line: true, rates: [{from: 2019-02-01, rate: "31.80"}]}
          business_measured_rate_line: {name: Business Measured Rate Line, line: true, measured: true, rates: [{from: 2019-02-01, rate: "34.98"}]}
          business_measured_rate_service: {name: Business Measured Rate Service, line: true, measured: true, rates: [{from: 2019-02-01, rate: "34.98"}]}
          business_measured_rate_trunk_service: {name: Business Measured Rate Trunk Service, line: true, measured: true, rates: [{from: 2019-02-01, rate: "27.07"}]}
          measured_remote_call_forward_line: {name: Measured Remote Call Forward Line, line: true, measured: true, rates: [{from: 2019-02-01, rate: "26.50"}]}
          remote_call_forward_line: {name: Remote Call Forward Line, line: true, rates: [{from: 2019-02-01, rate: "26.50"}]}
          remote_call_forwarding_additional_talk_path: {name: Remote Call Forwarding Additional Talk Path, rates: [{from: 2019-02-01, rate: "26.50"}]}
      listings:
        name: Directory listings
        section: "4.1.2"
        charges:
          additional_listing: {name: Additional Listing, rates: [{from: 2019-02-01, rate: "6.89"}]}
          alternate_directory_listing_if_no_answer: {name: Alternate Directory Listing (if no answer), rates: [{from: 2019-02-01, rate: "6.89"}]}
          alternate_listing_if_no_answer: {name: Alternate Listing (if no answer), rates: [{from: 2019-02-01, rate: "6.89"}]}
          client_main_directory_listing: {name: Client Main Directory Listing, rates: [{from: 2019-02-01, rate: "6.89"}]}
          foreign_additional_listing: {name: Foreign Additional Listing, rates: [{from: 2019-02-01, rate: "7.42"}]}
          informational_listing: {name: Informational Listing, rates: [{from: 2019-02-01, rate: "7.42"}]}
          non_listed_listing: {name: Non-Listed Listing, rates: [{from: 2019-02-01, rate: "8.48"}]}
          non_published_listing: {name: Non-Published Listing, rates: [{from: 2019-02-01, rate: "8.48"}]}
          directory_assistance_call_allowance_6: {name: Directory Assistance Call Allowance 6, rates: [{from: 2019-02-01, rate: "0.00"}]}
      features:
        name: Features
        section: "4.1.3"
        charges:
          1010xxx_blocking: {name: "1010XXX Blocking", rates: [{from: 2019-02-01, rate: "0.11"}]}
          anonymous_call_rejection: {name: Anonymous Call Rejection, rates: [{from: 2019-02-01, rate: "0.00"}]}
          answer_supervision_line_side: {name: Answer Supervision - Line Side, rates: [{from: 2019-02-01, rate: "3.95"}]}
          business_line_and_feature_package: {name: Business Line and Feature Package, line: true, rates: [{from: 2019-02-01, rate: "55.00"}]}
          business_line_with_feature_package_rate_group_1: {name: Business Line with Feature Package (Rate Group 1), line: true, rate_groups: ["1"], rates: [{from: 2019-02-01, rate: "41.00"}]}
          business_line_with_feature_package_rate_group_2: {name: Business Line with Feature Package (Rate Group 2), line: true, rate_groups: ["2"], rates: [{from: 2019-02-01, rate: "41.00"}]}
          business_line_with_feature_package_rate_group_3: {name: Business Line with Feature Package (Rate Group 3), line: true, rate_groups: ["3"], rates: [{from: 2019-02-01, rate: "41.00"}]}
          business_prime: {name: Business Prime, line: true, rates: [{from: 2019-02-01, rate: "40.00"}]}
          call_delivery_service_blocking_origination: {name: Call Delivery Service Blocking Origination, rates: [{from: 2019-02-01, rate: "0.00"}]}
          call_delivery_service_blocking_terminating: {name: Call Delivery Service Blocking Terminating, rates: [{from: 2019-02-01, rate: "0.00"}]}
          call_forwarding: {name: Call Forwarding, rates: [{from: 2019-02-01, rate: "3.75"}]}
          call_forwarding_busy_line_overflow: {name: Call Forwarding Busy Line Overflow, rates: [{from: 2019-02-01, rate: "10.45"}]}
          call_forwarding_busy_line_expanded: {name: Call Forwarding Busy Line Expanded, rates: [{from: 2019-02-01, rate: "3.18"}]}
          call_forwarding_busy_line_external: {name: Call Forwarding Busy Line External, rates: [{from: 2019-02-01, rate: "3.18"}]}
          call_forwarding_busy_line_external_da: {name: Call Forwarding Busy Line External DA, rates: [{from: 2019-02-01, rate: "5.83"}]}
          call_forwarding_busy_line_programmable: {name: Call Forwarding Busy Line Programmable, rates: [{from: 2019-02-01, rate: "4.50"}]}
          call_forwarding_busy_do_not_answer: {name: Call Forwarding Busy Do Not Answer, rates: [{from: 2019-02-01, rate: "4.24"}]}
          call_forwarding_busy_do_not_answer_expanded: {name: Call Forwarding Busy Do Not Answer - Expanded, rates: [{from: 2019-02-01, rate: "5.83"}]}
          call_forwarding_busy_do_not_answer_overflow: {name: Call Forwarding Busy Do Not Answer Overflow, rates: [{from: 2019-02-01, rate: "11.08"}]}
          call_forwarding_do_not_answer: {name: Call Forwarding Do Not Answer, rates: [{from: 2019-02-01, rate: "4.00"}]}
          call_forwarding_variable: {name: Call Forwarding Variable, rates: [{from: 2019-02-01, rate: "6.36"}]}
          call_rejection: {name: Call Rejection, rates: [{from: 2019-02-01, rate: "6.36"}]}
          call_return_69: {name: "Call Return *69", rates: [{from: 2019-02-01, rate: "5.83"}]}
          call_routing_to_number: {name: Call Routing to Number, rates: [{from: 2019-02-01, rate: "12.00"}]}
          call_trace_blocking: {name: Call Trace Blocking, rates: [{from: 2019-02-01, rate: "0.00"}]}
          call_transfer: {name: Call Transfer, rates: [{from: 2019-02-01, rate: "7.42"}]}
          call_waiting: {name: Call Waiting, rates: [{from: 2019-02-01, rate: "8.48"}]}
          call_waiting_all_calls: {name: Call Waiting - All Calls, rates: [{from: 2019-02-01, rate: "0.00"}]}
          call_waiting_incoming_only: {name: Call Waiting - Incoming Only, rates: [{from: 2019-02-01, rate: "0.00"}]}
          call_waiting_and_call_forward: {name: Call Waiting and Call Forward, rates: [{from: 2019-02-01, rate: "7.95"}]}
          call_waiting_three_way_calling: {name: Call Waiting/Three Way Calling, rates: [{from: 2019-02-01, rate: "7.95"}]}
          call_waiting_call_forward_variable_3_way_calling: {name: Call Waiting/Call Forward Variable/3 Way Calling, rates: [{from: 2019-02-01, rate: "11.00"}]}
          caller_id_blocking: {name: Caller ID Blocking, rates: [{from: 2019-02-01, rate: "2.06"}]}
          caller_id_blocking_per_line: {name: "Caller ID Blocking, per line", rates: [{from: 2019-02-01, rate: "0.00"}]}
          caller_id_number_only: {name: Caller ID Number Only, rates: [{from: 2019-02-01, rate: "10.60"}]}
          caller_id_with_name_and_number: {name: Caller ID with Name and Number, rates: [{from: 2019-02-01, rate: "10.60"}]}
          circular_hunting_per_group: {name: "Circular Hunting, per group", rates: [{from: 2019-02-01, rate: "3.18"}]}
          continuous_redial: {name: Continuous Redial, rates: [{from: 2019-02-01, rate: "4.24"}]}
          continuous_redial_blocking: {name: Continuous Redial Blocking, rates: [{from: 2019-02-01, rate: "0.00"}]}
          custom_calling_and_line_feature_package_first_line: {name: Custom Calling and Line Feature Package First Line, line: true, rates: [{from: 2019-02-01, rate: "70.00"}]}
          custom_calling_and_line_feature_package_second_line: {name: Custom Calling and Line Feature Package Second Line, line: true, rates: [{from: 2019-02-01, rate: "0.00"}]}
          custom_number_service: {name: Custom Number Service, rates: [{from: 2019-02-01, rate: "0.00"}]}
          customer_ringing_first_number: {name: Customer Ringing First Number, rates: [{from: 2019-02-01, rate: "7.90"}]}
          customer_ringing_second_number: {name: Customer Ringing Second Number, rates: [{from: 2019-02-01, rate: "7.45"}]}
          customer_ringing_second_additional_number: {name: Customer Ringing Second Additional Number, rates: [{from: 2019-02-01, rate: "5.25"}]}
          dial_call_waiting: {name: Dial Call Waiting, rates: [{from: 2019-02-01, rate: "2.15"}]}
          dial_lock: {name: Dial Lock, rates: [{from: 2019-02-01, rate: "4.19"}]}
          directed_call_pickup: {name: Directed Call Pickup, rates: [{from: 2019-02-01, rate: "1.00"}]}
          directed_call_pickup_with_barge_in: {name: Directed Call Pickup with Barge in, rates: [{from: 2019-02-01, rate: "1.00"}]}
          distinctive_alert: {name: Distinctive Alert, rates: [{from: 2019-02-01, rate: "1.00"}]}
          do_not_disturb: {name: Do Not Disturb, rates: [{from: 2019-02-01, rate: "3.95"}]}
          exchange_services_suspension: {name: Exchange Services Suspension, rates: [{from: 2019-02-01, rate: "0.00"}]}
          feature_package: {name: Feature Package, rates: [{from: 2019-02-01, rate: "45.00"}]}
          feature_package_add_a_line: {name: Feature Package - Add-A-Line, line: true, rates: [{from: 2019-02-01, rate: "35.00"}]}
          hotline: {name: Hotline, rates: [{from: 2019-02-01, rate: "2.00"}]}
          hunting: {name: Hunting, rates: [{from: 2019-02-01, rate: "9.49"}]}
          intercept_services: {name: Intercept Services, rates: [{from: 2019-02-01, rate: "0.00"}]}
          international_call_restriction: {name: International Call Restriction, rates: [{from: 2019-02-01, rate: "0.00"}]}
          last_call_return: {name: Last Call Return, rates: [{from: 2019-02-01, rate: "5.50"}]}
          last_call_return_blocking: {name: Last Call Return Blocking, rates: [{from: 2019-02-01, rate: "0.00"}]}
          long_distance_alert_distinctive_ring: {name: Long Distance Alert - Distinctive Ring, rates: [{from: 2019-02-01, rate: "0.00"}]}
          never_busy_fax: {name: Never Busy Fax, rates: [{from: 2019-02-01, rate: "0.00"}]}
          no_third_party_and_no_directory_assistance_call_completion: {name: No Third Party and No Directory Assistance Call Completion, rates: [{from: 2019-02-01, rate: "0.00"}]}
          no_collect_and_no_directory_assistance_call_completion: {name: No Collect and No Directory Assistance Call Completion, rates: [{from: 2019-02-01, rate: "0.00"}]}
          no_solicitation_business: {name: No Solicitation - Business, rates: [{from: 2019-02-01, rate: "7.37"}]}
          obsolete_package_call_forward_variable_and_3_way_calling: {name: Obsolete Package Call Forward Variable and 3 Way Calling, rates: [{from: 2019-02-01, rate: "7.50"}]}
          priority_call: {name: Priority Call, rates: [{from: 2019-02-01, rate: "5.30"}]}
          prohibit_continuous_redial: {name: Prohibit Continuous Redial, rates: [{from: 2019-02-01, rate: "0.00"}]}
          receptionist_name_and_number: {name: Receptionist Name and Number, rates: [{from: 2019-02-01, rate: "15.45"}]}
          remote_access_forwarding: {name: Remote Access Forwarding, rates: [{from: 2019-02-01, rate: "9.54"}]}
          restriction_of_9xx_calls: {name: Restriction of 9XX Calls, rates: [{from: 2019-02-01, rate: "0.00"}]}
          rotary_break_arrangement: {name: Rotary Break Arrangement, rates: [{from: 2019-02-01, rate: "4.35"}]}
          scheduled_forwarding: {name: Scheduled Forwarding, rates: [{from: 2019-02-01, rate: "10.60"}]}
          screening_telephone_number: {name: Screening Telephone Number, rates: [{from: 2019-02-01, rate: "0.00"}]}
          security_screen: {name: Security Screen, rates: [{from: 2019-02-01, rate: "2.95"}]}
          selective_call_forwarding_63: {name: "Selective Call Forwarding *63", rates: [{from: 2019-02-01, rate: "5.50"}]}
          selective_call_waiting: {name: Selective Call Waiting, rates: [{from: 2019-02-01, rate: "8.00"}]}
          selective_class_of_call_screening: {name: Selective Class of Call Screening, rates: [{from: 2019-02-01, rate: "3.18"}]}
          six_da_call_allowance: {name: Six DA Call Allowance, rates: [{from: 2019-02-01, rate: "0.00"}]}
          six_way_conference_call: {name: Six Way Conference Call, rates: [{from: 2019-02-01, rate: "0.00"}]}
          speed_calling_30_code_per_line: {name: Speed Calling - 30 code/per line, rates: [{from: 2019-02-01, rate: "5.83"}]}
          speed_calling_8_code_per_line: {name: Speed Calling - 8 code/per line, rates: [{from: 2019-02-01, rate: "4.77"}]}
          third_party_and_collect_call_block: {name: Third Party and Collect Call Block, rates: [{from: 2019-02-01, rate: "0.00"}]}
          three_way_call_blocking: {name: Three Way Call Blocking, rates: [{from: 2019-02-01, rate: "0.00"}]}
          three_way_calling: {name: Three Way Calling, rates: [{from: 2019-02-01, rate: "6.36"}]}
          toll_restriction: {name: Toll Restriction, rates: [{from: 2019-02-01, rate: "5.83"}]}
          toll_restriction_billed_number_screening: {name: Toll Restriction - Billed Number Screening, rates: [{from: 2019-02-01, rate: "0.00"}]}
          touch_tone: {name: Touch Tone, rates: [{from: 2019-02-01, rate: "0.00"}]}
          unlimited_business_line_and_feature_package: {name: Unlimited Business Line and Feature Package, line: true, rates: [{from: 2019-02-01, rate: "45.00"}]}
          automatic_recall_call_return: {name: Automatic Recall / Call Return, rates: [{from: 2019-02-01, rate: "5.50"}]}
          automatic_callback_continuous_redial: {name: Automatic Callback / Continuous Redial, rates: [{from: 2019-02-01, rate: "4.00"}]}
          three_way_calling_2: {name: Three Way Calling, rates: [{from: 2019-02-01, rate: "6.00"}]}
      centrex:
        name: Centrex
        section: "4.1.4"
        charges:
          centrex_access_line:
            name: Centrex Access Line
            line: true
            rates: [{from: 2019-02-01, by_rate_group: {1: "34.93", 2: "34.93", 3: "36.57"}}]
          centrex_inward_trunk: {name: Centrex Inward Trunk, line: true, rates: [{from: 2019-02-01, rate: "40.00"}]}
          centrex_plus_flat_rate_main_station_line_blocked_used_w_nars: {name: Centrex Plus Flat Rate Main Station Line (Blocked - used w/ NARS), line: true, rates: [{from: 2019-02-01, rate: "21.20"}]}
          centrex_plus_main_station_line_non_blocked: {name: Centrex Plus Main Station Line Non-blocked, line: true, rates: [{from: 2019-02-01, rate: "21.20"}]}
          network_access_register_two_way: {name: Network Access Register (Two- Way), rates: [{from: 2019-02-01, rate: "27.16"}]}
          centrex_call_forward_busy: {name: Centrex Call Forward Busy, rates: [{from: 2019-02-01, rate: "0.00"}]}
          centrex_call_forward_busy_all_calls: {name: Centrex Call Forward Busy All Calls, rates: [{from: 2019-02-01, rate: "0.00"}]}
          centrex_call_forward_do_not_answer: {name: Centrex Call Forward - Do Not Answer, rates: [{from: 2019-02-01, rate: "0.00"}]}
          centrex_call_forward_variable: {name: Centrex Call Forward Variable, rates: [{from: 2019-02-01, rate: "0.00"}]}
          centrex_call_hold: {name: Centrex Call Hold, rates: [{from: 2019-02-01, rate: "0.00"}]}
          centrex_call_pick_up: {name: Centrex Call Pick-up, rates: [{from: 2019-02-01, rate: "0.00"}]}
          centrex_call_waiting_terminating: {name: Centrex Call Waiting-Terminating, rates: [{from: 2019-02-01, rate: "0.00"}]}
          centrex_feature_package: {name: Centrex Feature Package, rates: [{from: 2019-02-01, rate: "19.08"}]}
          call_pickup: {name: Call Pickup, rates: [{from: 2019-02-01, rate: "1.00"}]}
          centrex_plus_caller_id_line_identification_database: {name: Centrex Plus - Caller ID Line Identification Database, rates: [{from: 2019-02-01, rate: "0.00"}]}
          centrex_plus_common_equipment: {name: Centrex Plus Common Equipment, rates: [{from: 2019-02-01, rate: "40.00"}]}
          centrex_plus_network_access_non_blocked_usage_1_20_lines: {name: Centrex Plus Network Access - Non-Blocked Usage 1-20 Lines, rates: [{from: 2019-02-01, rate: "31.04"}]}
          call_transfer_centrex: {name: Call Transfer, rates: [{from: 2019-02-01, rate: "0.00"}]}
          call_waiting_id: {name: Call Waiting ID, rates: [{from: 2019-02-01, rate: "0.00"}]}
          centrex_speed_calling: {name: Centrex Speed Calling, rates: [{from: 2019-02-01, rate: "0.00"}]}
          convenience_dialing_6_digit: {name: Convenience Dialing 6 Digit, rates: [{from: 2019-02-01, rate: "2.00"}]}
          hotline_centrex: {name: Hotline, rates: [{from: 2019-02-01, rate: "2.12"}]}
      isdn:
        name: ISDN
        section: "4.1.5"
        charges:
          isdn_basic_access_2b_d: {name: ISDN Basic Access 2B + D, line: true, rates: [{from: 2019-02-01, rate: "62.00"}]}
          isdn_basic_flat_rate_access:
            name: ISDN Basic Flat Rate Access
            line: true
            rates: [{from: 2019-02-01, by_rate_group: {1: "72.08", 2: "75.26", 3: "79.50"}}]
          isdn_pri_facility_configuration: {name: ISDN PRI Facility Configuration, rates: [{from: 2019-02-01, rate: "400.00"}]}
          isdn_pri_dedicated_trunk_two_way: {name: ISDN PRI Dedicated Trunk Two-Way, line: true, rates: [{from: 2019-02-01, rate: "30.00"}]}
          isdn_service_measured_w_o_usage_allowance: {name: ISDN Service - Measured w/o Usage Allowance, line: true, measured: true, rates: [{from: 2019-02-01, rate: "58.00"}]}
          isdn_single_line_flat_acct_level: {name: ISDN Single Line - Flat - Acct Level, line: true, rates: [{from: 2019-02-01, rate: "0.00"}]}
          circuit_switched_voice_and_data_channel_b: {name: Circuit Switched Voice and Data Channel B, rates: [{from: 2019-02-01, rate: "0.00"}]}
          isdn_service: {name: ISDN Service, rates: [{from: 2019-02-01, rate: "0.00"}]}
          isdn_pri_b_channel_trunking: {name: ISDN-PRI B Channel Trunking, rates: [{from: 2019-02-01, rate: "0.00"}]}
          isdn_call_forward_variable: {name: ISDN Call Forward Variable, rates: [{from: 2019-02-01, rate: "0.00"}]}
          isdn_call_forwarding_remote_access: {name: ISDN Call Forwarding Remote Access, rates: [{from: 2019-02-01, rate: "0.00"}]}
          isdn_calling_name_identification: {name: ISDN Calling Name Identification, rates: [{from: 2019-02-01, rate: "2.50"}]}
          isdn_pri_calling_name_delivery: {name: ISDN - PRI Calling Name Delivery, rates: [{from: 2019-02-01, rate: "20.00"}]}
      pbx:
        name: PBX and DID
        section: "4.1.6"
        charges:
          business_flat_rate_trunk: {name: Business Flat Rate Trunk, line: true, rates: [{from: 2019-02-01, rate: "40.00"}]}
          business_flat_rate_trunk_service: {name: Business Flat Rate Trunk Service, line: true, rates: [{from: 2019-02-01, rate: "42.40"}]}
          pbx_inward_only_flat_trunk_w_did: {name: PBX Inward Only Flat Trunk w/ DID, line: true, rates: [{from: 2019-02-01, rate: "46.70"}]}
          dss_out_only_trunk: {name: DSS Out-Only Trunk, line: true, rates: [{from: 2019-02-01, rate: "30.00"}]}
          dss_two_way_trunk_with_hunting: {name: DSS Two-Way Trunk with Hunting, line: true, rates: [{from: 2019-02-01, rate: "31.80"}]}
          pbx_inward_only_flat_trunk_with_did: {name: PBX Inward Only Flat Trunk with DID, line: true, rates: [{from: 2019-02-01, rate: "49.50"}]}
          pbx_multi_element_measured: {name: "PBX, Multi-Element Measured", line: true, measured: true, rates: [{from: 2019-02-01, rate: "0.00"}]}
          block_of_20_sequential_telephone_numbers: {name: Block of 20 Sequential Telephone Numbers, rates: [{from: 2019-02-01, rate: "3.08"}]}
          call_planner_per_did_number: {name: "Call Planner, per DID number", rates: [{from: 2019-02-01, rate: "7.95"}]}
          did_trunk_two_way_trunk_termination_with_answer_supervision: {name: DID Trunk Two-Way Trunk Termination with Answer Supervision, rates: [{from: 2019-02-01, rate: "43.65"}]}
          in_only_did_trunk_termination: {name: In Only DID Trunk Termination, rates: [{from: 2019-02-01, rate: "46.27"}]}
          non_sequential_telephone_number_did_per_number: {name: "Non-sequential Telephone Number DID, per number", rates: [{from: 2019-02-01, rate: "0.15"}]}
          pbx_did_service_res_group_sequential_number_per_number: {name: "PBX DID Service Res. Group Sequential number, per number", rates: [{from: 2019-02-01, rate: "3.00"}]}
          rotary_break_arrangement_hunting_service: {name: Rotary Break Arrangement (Hunting Service), rates: [{from: 2019-02-01, rate: "4.61"}]}
          did_block_of_20_sequential_tns: {name: DID Block of 20 Sequential TNs, rates: [{from: 2019-02-01, rate: "2.91"}]}
          in_only_did_trunk_termination_2: {name: In-Only DID Trunk Termination, rates: [{from: 2019-02-01, rate: "43.65"}]}
          logical_terminal_for_dids: {name: Logical Terminal for DIDs, rates: [{from: 2019-02-01, rate: "0.00"}]}
          logical_terminal_b_channel: {name: Logical terminal-B channel, rates: [{from: 2019-02-01, rate: "0.00"}]}
          nonsequential_telephone_number_did: {name: Nonsequential Telephone Number - DID, rates: [{from: 2019-02-01, rate: "0.14"}]}
      data:
        name: Data circuits
        section: "4.1.6 (data)"
        charges:
          channel_performance_end_to_end_per_termination: {name: "Channel Performance End-to-End, per termination", rates: [{from: 2019-02-01, rate: "60.00"}]}
          channel_performance_exchange_service_for_private_line: {name: Channel Performance Exchange Service for Private Line, rates: [{from: 2019-02-01, rate: "11.66"}]}
          channel_performance_for_exchange_loop_start: {name: Channel Performance for Exchange - Loop Start, rates: [{from: 2019-02-01, rate: "11.66"}]}
          channel_performance_type_lb: {name: Channel Performance Type LB, rates: [{from: 2019-02-01, rate: "15.00"}]}
          channel_performance_loop_start: {name: Channel Performance Loop Start, rates: [{from: 2019-02-01, rate: "11.00"}]}
          channel_performance_loop_start_signaling_type_ls: {name: Channel Performance Loop Start Signaling Type LS, rates: [{from: 2019-02-01, rate: "9.00"}]}
          channel_performance_loop_start_signaling_type_lo_ls: {name: "Channel Performance Loop Start Signaling Type LO, LS", rates: [{from: 2019-02-01, rate: "13.00"}]}
          four_wire_network_access_channel: {name: Four Wire Network Access Channel, rates: [{from: 2019-02-01, rate: "54.00"}]}
          inward_ds0_channel: {name: Inward DS0 Channel, rates: [{from: 2019-02-01, rate: "0.00"}]}
          interoffice_channel_mileage: {name: Interoffice Channel Mileage, unit: mile, rates: [{from: 2019-02-01, rate: "1.55"}]}
          ls31_dc_channel: {name: LS31 DC Channel, rates: [{from: 2019-02-01, rate: "10.60"}]}
          metro_private_line: {name: Metro Private Line, rates: [{from: 2019-02-01, rate: "0.00"}]}
          network_access_channel_2_wire_per_termination: {name: Network Access Channel-2 Wire-per termination, rates: [{from: 2019-02-01, rate: "28.62"}]}
          outward_ds0_channel: {name: Outward DS0 Channel, rates: [{from: 2019-02-01, rate: "0.00"}]}
          primary_rate_isdn_transport: {name: Primary Rate ISDN Transport, rates: [{from: 2019-02-01, rate: "150.00"}]}
          restrictive_bridging_voice_data_per_port_two_wire: {name: "Restrictive Bridging, voice/data per port two wire", rates: [{from: 2019-02-01, rate: "6.00"}]}
          service_channels: {name: Service Channels, rates: [{from: 2019-02-01, rate: "4.50"}]}
          transport_mileage_mileage_bands_fixed: {name: Transport Mileage - Mileage Bands - Fixed, rates: [{from: 2019-02-01, rate: "27.00"}]}
          two_wire_bridge_lifter: {name: Two-Wire Bridge Lifter, rates: [{from: 2019-02-01, rate: "2.12"}]}
      mileage:
        name: Data circuit mileage
        section: "4.1.6.B (data)"
        charges:
          channel_mileage_foreign_exchange_service: {name: Channel Mileage - Foreign Exchange Service, rates: [{from: 2019-02-01, rate: "23.75"}]}
          ds1_mileage_per_mile: {name: "DS1 Mileage, per mile", unit: mile, rates: [{from: 2019-02-01, rate: "11.66"}]}
          fixed_mileage_rate_band_2_or_second_increment: {name: "Fixed Mileage Rate, Band 2 or Second Increment", rates: [{from: 2019-02-01, rate: "28.62"}]}
          interoffice_chanel_mileage: {name: Interoffice Chanel Mileage, rates: [{from: 2019-02-01, rate: "1.55"}]}
          interoffice_chanel_mileage_2: {name: Interoffice Chanel Mileage, rates: [{from: 2019-02-01, rate: "88.04"}]}
          interoffice_channel_mileage_second_zone_or_band: {name: "Interoffice Channel Mileage, Second Zone or Band", unit: mile, rates: [{from: 2019-02-01, rate: "1.64"}]}
      eas:
        name: Extended area service
        section: "4.1.7"
        charges:
          extended_area_service: {name: Extended Area Service, rates: [{from: 2019-02-01, rate: "0.00"}]}
    calls:
      local: {name: Local calls, section: "4.1.8", rates: [{from: 2019-02-01, bands: [{first: "0.0300", further: "0.0300"}], measured_lines_only: true}]}
      intralata: {name: IntraLATA toll calls, section: "4.1.9", toll: true, rates: [{from: 2019-02-01, bands: [{first: "0.3500", further: "0.3500"}]}]}
      directory_assistance: {name: "Directory assistance, local", section: "4.1.2.B", allowance: directory, rates: [{from: 2019-02-01, per_call: "5.99", free_calls: 3}]}
      directory_assistance_regional: {name: "Directory assistance, regional", section: "4.1.2.B", allowance: directory, rates: [{from: 2019-02-01, per_call: "5.99", free_calls: 3}]}
      directory_assistance_call_completion: {name: "Directory assistance, call completion", section: "4.1.2.B", rates: [{from: 2019-02-01, per_call: "1.50"}]}
      directory_assistance_operator_assisted: {name: "Directory assistance, operator assisted", section: "4.1.2.B", rates: [{from: 2019-02-01, per_call: "1.50"}]}
      automatic_recall_call_return: {name: "Automatic Recall / Call Return, per use", section: "4.1.3", rates: [{from: 2019-02-01, per_call: "0.95"}]}
      automatic_callback_continuous_redial: {name: "Automatic Callback / Continuous Redial, per use", section: "4.1.3", rates: [{from: 2019-02-01, per_call: "0.95"}]}
      call_trace: {name: "Call Trace, per use", section: "4.1.3", rates: [{from: 2019-02-01, per_call: "0.97"}]}
      three_way_calling: {name: "Three Way Calling, per use", section: "4.1.3", rates: [{from: 2019-02-01, per_call: "0.95"}]}
  centurylink:
    name: CenturyLink
    rate_groups:
      "1126": [Chester]
      "1274": [Postville]
    headings:
      orders:
        name: One-time charges
        section: "4.2.1.A (CenturyLink)"
        per: occurrence
        charges:
          service_order_charge: {name: Service Order Charge, rates: [{from: 2019-02-01, rate: "22.00"}]}
          record_change_charge: {name: Record Change Charge, rates: [{from: 2019-02-01, rate: "17.00"}]}
          installation:
            name: Installation
            rates: [{from: 2019-02-01, by_quantity: {1: "90.00", 4: "250.00", 11: "325.00"}}]
          restoral_of_service: {name: Restoral of Service, rates: [{from: 2019-02-01, rate: "32.00"}]}
          pic_and_lpic_change: {name: "PIC & LPIC Change", rates: [{from: 2019-02-01, rate: "10.00"}]}
          pic_or_lpic_change: {name: PIC or LPIC Change, rates: [{from: 2019-02-01, rate: "5.00"}]}
      lines:
        name: Lines
        section: "4.2.1.B (CenturyLink)"
        charges:
          single_rate_chester_exchange: {name: Single Rate Chester Exchange, line: true, rate_groups: ["1126"], rates: [{from: 2019-02-01, rate: "26.00"}]}
          single_rate_postville: {name: Single Rate Postville, line: true, rate_groups: ["1274"], rates: [{from: 2019-02-01, rate: "23.00"}]}
          multiline_one_party_line_chester_exchange: {name: Multiline One Party Line Chester Exchange, line: true, rate_groups: ["1126"], rates: [{from: 2019-02-01, rate: "26.00"}]}
          multiline_one_party_line_postville_exchange: {name: Multiline One Party Line Postville Exchange, line: true, rate_groups: ["1274"], rates: [{from: 2019-02-01, rate: "23.00"}]}
          remote_call_forwarding_line_line_chester_exchange: {name: Remote Call Forwarding Line Line Chester Exchange, line: true, rate_groups: ["1126"], rates: [{from: 2019-02-01, rate: "25.00"}]}
          remote_call_forwarding_line_postville_exchange: {name: Remote Call Forwarding Line Postville Exchange, line: true, rate_groups: ["1274"], rates: [{from: 2019-02-01, rate: "25.00"}]}
          hunting_per_line: {name: "Hunting, per line", rates: [{from: 2019-02-01, rate: "1.00"}]}
          pilot_number: {name: Pilot Number, rates: [{from: 2019-02-01, rate: "0.00"}]}
      listings:
        name: Directory listings
        section: "4.2.2 (CenturyLink)"
        charges:
          additional_listing: {name: Additional Listing, rates: [{from: 2019-02-01, rate: "7.00"}]}
          non_listed_number: {name: Non-Listed Number, rates: [{from: 2019-02-01, rate: "7.00"}]}
    calls:
      local: {name: Local calls, section: "4.2.3 (CenturyLink)", rates: [{from: 2019-02-01, bands: [{first: "0.00", further: "0.00"}]}]}
      intralata: {name: IntraLATA toll calls, section: "4.2.4 (CenturyLink)", toll: true, rates: [{from: 2019-02-01, bands: [{first: "0.3500", further: "0.3500"}]}]}
  frontier:
    name: Frontier
    rate_groups:
      "1": [Charter Oak, Corning, Dow City, Early, George, Holstein, Kingsley, Latimer, Lenox, Pierson, Sac City,
            Sharpsburg, Sheffield, Swaledale, Thornton, Washta]
      "2": [Alexander, Battle Creek, Belmond, Brunsville, Denison, Fort Dodge, Goodell, Ida Grove, Le Mars, Meservey,
            Nemaha, Otho, Rowan, Struble]
      "3": [Carson, Oakland, Traynor]
      "4": [Orange City]
      "5": [Midland]
      "6": [Amund, Bailey, BGLWMNXBRL0, Mona, South Adams]
    # The price list and the rate groups spell some of these exchanges differently.
    extended_area:
      Alexander: eas_alexander
      Battle Creek: eas_battle_creek
      Bedford: eas_area_13_bedford
      Belmond: eas_belmont
      Brunsville: eas_brunsville
      Coulter: eas_coulter
      Early: eas_early
      Fort Dodge: eas_fort_dodge
      George: eas_george
      Ida Grove: eas_ida_grove
      Kingsley: eas_kingsley
      Latimer: eas_latimer
      Le Mars: eas_le_mars
      Lenox: eas_lenox
      Meservey: eas_meservey
      Orange City: eas_orange_city
      Sac City: eas_sac_city
      Struble: eas_struble
      Traynor: eas_trynor
    headings:
      orders:
        name: One-time charges
        section: "4.2.1.A (Frontier)"
        per: occurrence
        charges:
          service_order_charge: {name: Service Order Charge, rates: [{from: 2019-02-01, rate: "45.00"}]}
          record_change_charge: {name: Record Change Charge, rates: [{from: 2019-02-01, rate: "20.00"}]}
          installation:
            name: Installation
            rates: [{from: 2019-02-01, by_quantity: {1: "125.00", 4: "275.00", 11: "350.00"}}]
          restoral_of_service: {name: Restoral of Service, rates: [{from: 2019-02-01, rate: "41.00"}]}
          pic_and_lpic_change: {name: "PIC & LPIC Change", rates: [{from: 2019-02-01, rate: "10.00"}]}
          pic_or_lpic_change: {name: PIC or LPIC Change, rates: [{from: 2019-02-01, rate: "5.00"}]}
      lines:
        name: Lines
        section: "4.2.1.B (Frontier)"
        charges:
          access_line:
            name: Access Line
            line: true
            rates: [{from: 2019-02-01, by_rate_group: {1: "23.75", 2: "28.60", 3: "41.60", 4: "28.60", 5: "35.47", 6: "35.20"}}]
          business_flat_rate_line:
            name: Business Flat Rate Line
            line: true
            rates: [{from: 2019-02-01, by_rate_group: {1: "23.75", 2: "28.60", 3: "41.60", 4: "28.60", 5: "35.47", 6: "35.20"}}]
          business_flat_rate_key_line:
            name: Business Flat Rate Key Line
            line: true
            rates: [{from: 2019-02-01, by_rate_group: {1: "21.75", 2: "26.60", 3: "41.60", 4: "26.60", 5: "37.25", 6: "34.15"}}]
          business_flat_rate_key_trunk:
            name: Business Flat Rate Key Trunk
            line: true
            rates: [{from: 2019-02-01, by_rate_group: {1: "21.75", 2: "26.60", 3: "41.60", 4: "26.60", 5: "37.25", 6: "34.15"}}]
          key_telephone_line:
            name: Key Telephone Line
            line: true
            rates: [{from: 2019-02-01, by_rate_group: {1: "21.75", 2: "26.60", 3: "41.60", 4: "26.60", 5: "37.25", 6: "34.15"}}]
          key_trunk_flat_rate_service:
            name: Key Trunk Flat Rate Service
            line: true
            rates: [{from: 2019-02-01, by_rate_group: {1: "21.75", 2: "26.60", 3: "41.60", 4: "26.60", 5: "37.25", 6: "34.15"}}]
          measured_business_line:
            name: Measured Business Line
            line: true
            measured: true
            rates: [{from: 2019-02-01, by_rate_group: {1: "23.75", 2: "28.60", 3: "41.60", 4: "28.60", 5: "35.47", 6: "35.20"}}]
          telephone_line_key:
            name: Telephone Line - Key
            line: true
            rates: [{from: 2019-02-01, by_rate_group: {1: "21.75", 2: "26.60", 3: "41.60", 4: "26.60", 5: "37.25", 6: "34.15"}}]
          extension_mileage_per_25_miles_or_fraction_thereof: {name: "Extension Mileage, per .25 miles or fraction thereof", unit: quarter_mile, rates: [{from: 2019-02-01, rate: "2.35"}]}
          remote_call_forwarding_line: {name: Remote Call Forwarding Line, line: true, rates: [{from: 2019-02-01, rate: "26.50"}]}
          remote_call_forwarding_additional_path: {name: Remote Call Forwarding Additional Path, rates: [{from: 2019-02-01, rate: "26.50"}]}
      listings:
        name: Directory listings
        section: "4.2.2 (Frontier)"
        charges:
          additional_listing: {name: Additional Listing, rates: [{from: 2019-02-01, rate: "5.50"}]}
          cross_reference_listing: {name: Cross-Reference Listing, rates: [{from: 2019-02-01, rate: "5.50"}]}
          directory_listing_extra_lines_business_per_line: {name: "Directory Listing Extra Lines Business, per line", rates: [{from: 2019-02-01, rate: "6.00"}]}
          extra_directory_listing: {name: Extra Directory Listing, rates: [{from: 2019-02-01, rate: "6.00"}]}
          foreign_listing: {name: Foreign Listing, rates: [{from: 2019-02-01, rate: "6.00"}]}
          non_published_listing: {name: Non-Published Listing, rates: [{from: 2019-02-01, rate: "6.00"}]}
      features:
        name: Features
        section: "4.2.4 (Frontier)"
        charges:
          2nd_line_in_hunt: {name: "2nd Line in Hunt", rates: [{from: 2019-02-01, rate: "0.00"}]}
          3rd_line_in_hunt: {name: "3rd Line in Hunt", rates: [{from: 2019-02-01, rate: "0.00"}]}
          900_blocking: {name: "900 Blocking", rates: [{from: 2019-02-01, rate: "0.00"}]}
          976_blocking: {name: "976 Blocking", rates: [{from: 2019-02-01, rate: "0.00"}]}
          anonymous_call_rejection_business: {name: Anonymous Call Rejection Business, rates: [{from: 2019-02-01, rate: "4.75"}]}
          block_all_service_providers: {name: Block All Service Providers, rates: [{from: 2019-02-01, rate: "0.00"}]}
          block_pic_change_interlata: {name: Block PIC Change - InterLATA, rates: [{from: 2019-02-01, rate: "0.00"}]}
          block_pic_change_intralata: {name: Block PIC Change - IntraLATA, rates: [{from: 2019-02-01, rate: "0.00"}]}
          call_forward_direct: {name: Call Forward Direct, rates: [{from: 2019-02-01, rate: "8.50"}]}
          call_forward_fixed: {name: Call Forward Fixed, rates: [{from: 2019-02-01, rate: "8.50"}]}
          call_forwarding: {name: Call Forwarding, rates: [{from: 2019-02-01, rate: "8.50"}]}
          call_forwarding_busy: {name: Call Forwarding Busy, rates: [{from: 2019-02-01, rate: "8.50"}]}
          call_forwarding_no_answer: {name: Call Forwarding No Answer, rates: [{from: 2019-02-01, rate: "8.50"}]}
          call_forwarding_plus_fixed: {name: Call Forwarding Plus - Fixed, rates: [{from: 2019-02-01, rate: "8.50"}]}
          call_id_per_call_block: {name: Call ID Per Call Block, rates: [{from: 2019-02-01, rate: "0.00"}]}
          call_return_69: {name: "Call Return *69", rates: [{from: 2019-02-01, rate: "6.99"}]}
          call_return_restrict: {name: Call Return Restrict, rates: [{from: 2019-02-01, rate: "0.00"}]}
          call_transfer: {name: Call Transfer, rates: [{from: 2019-02-01, rate: "6.00"}]}
          call_waiting_cancel_call: {name: Call Waiting/Cancel Call, rates: [{from: 2019-02-01, rate: "9.25"}]}
          caller_id_number_only: {name: Caller ID Number Only, rates: [{from: 2019-02-01, rate: "10.50"}]}
          caller_id_with_name_business: {name: Caller ID with Name - Business, rates: [{from: 2019-02-01, rate: "14.00"}]}
          continuous_redial: {name: Continuous Redial, rates: [{from: 2019-02-01, rate: "0.00"}]}
          enhanced_package: {name: Enhanced Package, rates: [{from: 2019-02-01, rate: "4.80"}]}
          extension_line_mileage: {name: Extension Line Mileage, unit: quarter_mile, rates: [{from: 2019-02-01, rate: "2.35"}]}
          international_blocking: {name: International Blocking, rates: [{from: 2019-02-01, rate: "4.00"}]}
          international_ddd_blocking: {name: International DDD Blocking, rates: [{from: 2019-02-01, rate: "0.00"}]}
          last_call_return: {name: Last Call Return, rates: [{from: 2019-02-01, rate: "0.00"}]}
          multi_simultaneous_call_forward: {name: Multi Simultaneous Call Forward, rates: [{from: 2019-02-01, rate: "6.75"}]}
          name_and_address_restriction: {name: Name and Address Restriction, rates: [{from: 2019-02-01, rate: "1.95"}]}
          no_call_from_long_distance: {name: No Call from Long Distance, rates: [{from: 2019-02-01, rate: "0.00"}]}
          package_any_two_features: {name: Package any Two Features, rates: [{from: 2019-02-01, rate: "7.65"}]}
          package_any_four_features: {name: Package any Four Features, rates: [{from: 2019-02-01, rate: "11.85"}]}
          per_line_blocking: {name: Per Line Blocking, rates: [{from: 2019-02-01, rate: "1.83"}]}
          pilot_of_hunt_group: {name: Pilot of Hunt Group, rates: [{from: 2019-02-01, rate: "0.00"}]}
          repeat_dial_block: {name: Repeat Dial Block, rates: [{from: 2019-02-01, rate: "0.00"}]}
          restrict_all_0_and_0_calls: {name: Restrict all 0+ and 0- calls, rates: [{from: 2019-02-01, rate: "1.80"}]}
          restrict_to_allow_800: {name: Restrict to Allow 800, rates: [{from: 2019-02-01, rate: "4.00"}]}
          rotary_hunt_group: {name: Rotary Hunt Group, rates: [{from: 2019-02-01, rate: "5.91"}]}
          telemarketing_control: {name: Telemarketing Control, rates: [{from: 2019-02-01, rate: "0.00"}]}
          three_way_calling_block: {name: Three Way Calling Block, rates: [{from: 2019-02-01, rate: "0.00"}]}
          toll_call_restrict_business: {name: Toll/Call Restrict - Business, rates: [{from: 2019-02-01, rate: "4.00"}]}
          touch_call_business: {name: Touch Call Business, rates: [{from: 2019-02-01, rate: "0.00"}]}
          automatic_busy_redial: {name: Automatic Busy Redial, rates: [{from: 2019-02-01, rate: "6.00"}]}
          automatic_call_return: {name: Automatic Call Return, rates: [{from: 2019-02-01, rate: "6.00"}]}
          call_trace: {name: Call Trace, rates: [{from: 2019-02-01, rate: "3.00"}]}
          three_way_calling: {name: Three-Way Calling, rates: [{from: 2019-02-01, rate: "9.50"}]}
      centrex:
        name: Centrex
        section: "4.2.5 (Frontier)"
        charges:
          centrex_business_flat_rate_access_line:
            name: Centrex Business Flat Rate Access Line
            line: true
            rates: [{from: 2019-02-01, by_rate_group: {1: "23.75", 2: "28.60", 3: "41.60", 4: "28.60", 5: "35.47", 6: "35.20"}}]
      pbx:
        name: PBX and DID
        section: "4.2.6 (Frontier)"
        charges:
          business_flat_rate_pbx_trunk:
            name: Business Flat Rate PBX Trunk
            line: true
            rates: [{from: 2019-02-01, by_rate_group: {1: "30.95", 2: "38.00", 3: "38.00", 4: "38.00", 5: "39.92", 6: "46.80"}}]
          telephone_line_pbx:
            name: Telephone Line-PBX
            line: true
            rates: [{from: 2019-02-01, by_rate_group: {1: "30.95", 2: "38.00", 3: "38.00", 4: "38.00", 5: "39.92", 6: "46.80"}}]
          direct_inward_dialing_line: {name: Direct Inward Dialing Line, rates: [{from: 2019-02-01, rate: "0.00"}]}
      eas:
        name: Extended area service
        section: "4.2.7 (Frontier)"
        charges:
          eas_alexander: {name: EAS Alexander, rates: [{from: 2019-02-01, rate: "5.54"}]}
          eas_battle_creek: {name: EAS Battle Creek, rates: [{from: 2019-02-01, rate: "3.51"}]}
          eas_area_13_bedford: {name: EAS Area 13 Bedford, rates: [{from: 2019-02-01, rate: "2.31"}]}
          eas_belmont: {name: EAS Belmont, rates: [{from: 2019-02-01, rate: "4.06"}]}
          eas_brunsville: {name: EAS Brunsville, rates: [{from: 2019-02-01, rate: "4.57"}]}
          eas_coulter: {name: EAS Coulter, rates: [{from: 2019-02-01, rate: "3.72"}]}
          eas_early: {name: EAS Early, rates: [{from: 2019-02-01, rate: "2.73"}]}
          eas_fort_dodge: {name: EAS Fort Dodge, rates: [{from: 2019-02-01, rate: "1.75"}]}
          eas_george: {name: EAS George, rates: [{from: 2019-02-01, rate: "3.51"}]}
          eas_ida_grove: {name: EAS Ida Grove, rates: [{from: 2019-02-01, rate: "2.73"}]}
          eas_kingsley: {name: EAS Kingsley, rates: [{from: 2019-02-01, rate: "2.73"}]}
          eas_latimer: {name: EAS Latimer, rates: [{from: 2019-02-01, rate: "3.72"}]}
          eas_le_mars: {name: EAS Le Mars, rates: [{from: 2019-02-01, rate: "2.31"}]}
          eas_lenox: {name: EAS Lenox, rates: [{from: 2019-02-01, rate: "2.73"}]}
          eas_meservey: {name: EAS Meservey, rates: [{from: 2019-02-01, rate: "5.54"}]}
          eas_orange_city: {name: EAS Orange City, rates: [{from: 2019-02-01, rate: "4.53"}]}
          eas_sac_city: {name: EAS Sac City, rates: [{from: 2019-02-01, rate: "2.31"}]}
          eas_struble: {name: EAS Struble, rates: [{from: 2019-02-01, rate: "4.78"}]}
          eas_trynor: {name: EAS Trynor, rates: [{from: 2019-02-01, rate: "0.00"}]}
    calls:
      local: {name: Local calls, section: "4.2.3 (Frontier, local usage)", rates: [{from: 2019-02-01, bands: [{first: "0.00", further: "0.00"}]}]}
      intralata: {name: IntraLATA toll calls, section: "4.2.4 (Frontier, toll)", toll: true, rates: [{from: 2019-02-01, bands: [{first: "0.3500", further: "0.3500"}]}]}
      directory_assistance: {name: "Directory assistance, local", section: "4.2.3 (Frontier)", allowance: directory, rates: [{from: 2019-02-01, per_call: "1.99", free_calls: 3}]}
      directory_assistance_regional: {name: "Directory assistance, regional", section: "4.2.3 (Frontier)", allowance: directory, rates: [{from: 2019-02-01, per_call: "1.99", free_calls: 3}]}
      directory_assistance_call_completion: {name: "Directory assistance, call completion", section: "4.2.3 (Frontier)", rates: [{from: 2019-02-01, per_call: "0.50"}]}
      directory_assistance_operator_assisted: {name: "Directory assistance, operator assisted", section: "4.2.3 (Frontier)", rates: [{from: 2019-02-01, per_call: "0.50"}]}
      automatic_busy_redial: {name: "Automatic Busy Redial, per use", section: "4.2.4 (Frontier)", rates: [{from: 2019-02-01, per_call: "0.99"}]}
      automatic_call_return: {name: "Automatic Call Return, per use", section: "4.2.4 (Frontier)", rates: [{from: 2019-02-01, per_call: "0.99"}]}
      call_trace: {name: "Call Trace, per use", section: "4.2.4 (Frontier)", rates: [{from: 2019-02-01, per_call: "0.99"}]}
      three_way_calling: {name: "Three-Way Calling, per use", section: "4.2.4 (Frontier)", rates: [{from: 2019-02-01, per_call: "0.99"}]}
