# To add a language, copy this file under its ISO 639-1 code and translate it.
# *k* is set as a symbol, ~eff~ as a subscript, {name} is filled in, and | is where a long heading may break.
locale: en_GB
words:
  title: Calibration certificate
  number: Certificate no.
  page: Page {page} of {pages}
  end: End of certificate
  draft: DRAFT
  draft_notice: "Draft: not authorised and not valid"
  demo_notice: "Demonstration: not a real calibration"
  accreditation: Accredited by {body} to ISO/IEC 17025, registration no. {number}
  item: Item
  manufacturer: Manufacturer
  model: Type
  serial_number: Serial number
  asset_number: Customer’s identification
  customer: Customer
  order_number: Order no.
  received_on: Date of receipt
  calibrated_on: Date of calibration
  issued_on: Date of issue
  due_on: Next calibration
  due_agreed: "{date}, as agreed with the customer"
  place: Place of calibration
  calibrated_by: Calibrated by
  authorised_by: Authorised by
  technician: Technician
  quality manager: Quality manager
  verify: Check that this certificate is still valid
  self_signed: The file is sealed with a self-signed key, which shows that it is unchanged but not who sealed it.
  amendment: Amendment
  replaces: This certificate replaces certificate no. {number}.
  replaces_dated: This certificate replaces certificate no. {number} of {date}.
  changes: What changed
  reason: Reason
  changed_results: "New or changed results: {points}."
  calibration: Calibration
  condition_on_receipt: Condition on receipt
  method: Method
  deviations: Deviations from the method
  none: None
  adjustment: Adjustment
  conditions: Ambient conditions
  not_recorded: Not recorded
  temperature: Temperature
  humidity: Relative humidity
  pressure: Air pressure
  span: "{low} to {high}"
  customer_information: Supplied by the customer
  external_information: From an outside provider
  traceability: Traceability
  standard: Reference standard
  identifier: Identification
  results: Results
  as-found: Before adjustment (as found)
  as-left: After adjustment (as left)
  point_number: No.
  point: Point
  nominal: Nominal value
  reference: Reference value
  indication: Indication
  error: Error
  correction: Correction
  error_is: Error = indication − reference value.
  correction_is: Correction = reference value − indication.
  value: Measured value
  k-factor: K-factor
  expanded_uncertainty: Expanded uncertainty
  relative_uncertainty: Relative uncertainty
  coverage_factor: Coverage factor
  interval: Coverage interval
  tolerance: Tolerance
  acceptance: Acceptance limits
  verdict: Verdict
  pass: Pass
  conditional-pass: Conditional pass
  undetermined: Undetermined
  conditional-fail: Conditional fail
  fail: Fail
  specification: Specification
  of_reading: "{share} of reading"
  of_nominal: "{share} of nominal value"
  of_reference: "{share} of reference value"
  of_range: "{share} of range"
  digit: "{count} digit"
  digits: "{count} digits"
  points: no. {numbers}
  plot_caption: The bars show the expanded uncertainty.
  flow rate: Flow rate
  product: Product
  line pressure: Line pressure
  runs: Runs
  run_values: K-factor of each run
  run_range: Range
  run_limit: Limit
  excluded: "Left out: {value} ({reason})"
  curve: The meter’s curve.
  uncertainty: Measurement uncertainty
  approximately: approximately {value}
  see_table: see the table
  conformity: Statement of conformity
  decision_rule: Decision rule
  named_simple: Simple acceptance
  named_guarded: Guard band w = U, pass or fail
  named_four_state: Guard band w = U, four verdicts
  named_083: Guard band w = 0.83 U
  named_rss: Guard band by root sum of squares
  named_dobbert: Guard band by Dobbert
  named_probability: Probability of conformity at least 95 %
  count: "{verdict}: {count} of {total}"
  rule_simple: A result passes if it lies within the tolerance, and fails otherwise. The uncertainty does not move the limits.
  rule_guarded: A result passes if it lies within the tolerance narrowed by the guard band *w*, and fails otherwise.
  rule_three-state: A result passes if it lies within the tolerance narrowed by the guard band *w*, and fails if it lies outside the tolerance widened by *w*. Between the two, conformity is undetermined.
  rule_four-state: A result passes if it lies within the tolerance narrowed by the guard band *w*, and fails if it lies outside the tolerance widened by *w*. Between the two, it is a conditional pass inside the tolerance and a conditional fail outside it.
  rule_probability: A result passes if the probability of conformity *p*~c~ is at least {minimum}, and fails otherwise.
  guard: The guard band is {formula}.
  half_width: "*T* is half the width of the tolerance."
  minimum_tur: Where *T*/*U* is below {minimum}, conformity is undetermined.
  on_limit: A value on a limit is inside it.
  remarks: Remarks
  annex: "Annex: uncertainty budgets"
  quantity: Quantity
  estimate: Estimate
  standard_uncertainty: Standard uncertainty
  distribution: Distribution
  sensitivity: Sensitivity coefficient
  contribution: Contribution
  share: Share
  normal: normal
  rectangular: rectangular
  triangular: triangular
  u-shaped: U-shaped
  trapezoidal: trapezoidal
  constant: constant
  second_order: second order
  correlations: Correlations
  observed: from the readings
  unknown: unknown, worst case taken
  simulated: The result and its standard uncertainty come from the Monte Carlo simulation, not from the rows above.
  raised_to_cmc: "*U* is raised to the laboratory’s calibration and measurement capability."
  standard_corrected: "For {standard}, a value that was determined later has been used in place of the one on its certificate."
  label_calibrated: Calibrated
  label_due: Due
  label_serial: Serial no.
  label_see: See the certificate
notes:
  accredited: The calibration was carried out under the laboratory’s accreditation. The certificate documents traceability to the International System of Units (SI).
  outside_scope: Results marked † are outside the laboratory’s accredited scope.
  not_accredited: The results in this certificate are not covered by accreditation.
  item_only: The results apply only to the item calibrated, in its condition at the time of calibration.
  reproduction: This certificate may be reproduced only in full, unless the laboratory has approved otherwise in writing.
  electronic: The certificate is authorised electronically and is valid without a handwritten signature.
  one_person: The same person carried out the calibration and authorised the certificate.
  traceability: The results are traceable to the International System of Units (SI) through the laboratory’s reference standards.
  customer_information: The laboratory is not responsible for information supplied by the customer, which can affect the validity of the results.
  evaluation: The standard uncertainty was evaluated in accordance with EA-4/02.
  coverage_normal: The expanded uncertainty *U* is the standard uncertainty multiplied by the coverage factor {k}, which for a normal distribution gives a coverage probability of {p}.
  coverage_student: The expanded uncertainty *U* is the standard uncertainty multiplied by the coverage factor {k}, which for a *t*-distribution with effective degrees of freedom {dof} gives a coverage probability of {p}.
  coverage_rectangular: The expanded uncertainty *U* is the standard uncertainty multiplied by the coverage factor {k}, which for the assumed rectangular distribution gives a coverage probability of {p}.
  coverage_trapezoidal: The expanded uncertainty *U* is the standard uncertainty multiplied by the coverage factor {k}, which for the assumed trapezoidal distribution gives a coverage probability of {p}.
  coverage_monte-carlo: The coverage interval was found by the Monte Carlo method (JCGM 101) for a coverage probability of {p}. The expanded uncertainty *U* is half its width, which corresponds to the coverage factor {k}.
  coverage_fixed: The expanded uncertainty *U* is the standard uncertainty multiplied by the coverage factor {k}, which was fixed in advance. The coverage probability is {p}.
  conformity: The statement applies to the results that have a verdict in the tables, held against the tolerances given there.
