# Model-translated from en.yaml.
locale: de_DE
words:
  title: Kalibrierschein
  number: Kalibrierschein-Nr.
  page: Seite {page} von {pages}
  end: Ende des Kalibrierscheins
  draft: ENTWURF
  draft_notice: 'Entwurf: nicht freigegeben und nicht gültig'
  demo_notice: 'Demonstration: keine echte Kalibrierung'
  accreditation: Akkreditiert durch {body} nach ISO/IEC 17025, Registrier-Nr. {number}
  item: Gegenstand
  manufacturer: Hersteller
  model: Typ
  serial_number: Seriennummer
  asset_number: Prüfmittel-Nr. des Kunden
  customer: Auftraggeber
  order_number: Auftragsnummer
  received_on: Eingangsdatum
  calibrated_on: Datum der Kalibrierung
  issued_on: Ausstellungsdatum
  due_on: Nächste Kalibrierung
  due_agreed: '{date}, wie mit dem Auftraggeber vereinbart'
  place: Ort der Kalibrierung
  calibrated_by: Kalibriert von
  authorised_by: Freigegeben von
  technician: Technik
  quality manager: Qualitätsmanagement
  verify: Gültigkeit dieses Kalibrierscheins prüfen
  self_signed: Die Datei ist mit einem selbstsignierten Schlüssel gesiegelt. Er zeigt, dass sie unverändert ist, aber nicht, wer sie gesiegelt hat.
  amendment: Änderung
  replaces: Dieser Kalibrierschein ersetzt den Kalibrierschein Nr. {number}.
  replaces_dated: Dieser Kalibrierschein ersetzt den Kalibrierschein Nr. {number} vom {date}.
  changes: Inhalt der Änderung
  reason: Grund
  changed_results: "Neue oder geänderte Ergebnisse: {points}."
  calibration: Kalibrierung
  condition_on_receipt: Zustand bei Eingang
  method: Kalibrierverfahren
  deviations: Verfahrensabweichungen
  none: Keine
  adjustment: Justierung
  conditions: Umgebungsbedingungen
  not_recorded: Nicht erfasst
  temperature: Temperatur
  humidity: Relative Luftfeuchte
  pressure: Luftdruck
  span: '{low} bis {high}'
  customer_information: Angaben des Auftraggebers
  external_information: Von externen Anbietern
  traceability: Metrologische Rückführung
  standard: Bezugsnormal
  identifier: Kennung
  results: Messergebnisse
  as-found: Vor der Justierung
  as-left: Nach der Justierung
  point_number: Nr.
  point: Messpunkt
  nominal: Nennwert
  reference: Bezugs|wert
  indication: Anzeige
  error: Mess|abweichung
  correction: Korrektion
  error_is: Messabweichung = Anzeige − Bezugswert.
  correction_is: Korrektion = Bezugswert − Anzeige.
  value: Messwert
  k-factor: K-Faktor
  expanded_uncertainty: Erweiterte Mess|unsicherheit
  relative_uncertainty: Relative Unsicherheit
  coverage_factor: Erweite|rungs|faktor
  interval: Überdeckungs|intervall
  tolerance: Toleranz
  acceptance: Akzeptanz|grenzen
  verdict: Bewertung
  pass: Bestanden
  conditional-pass: Bedingt bestanden
  undetermined: Unbestimmt
  conditional-fail: Bedingt nicht bestanden
  fail: Nicht bestanden
  specification: Spezifikation
  of_reading: "{share} der Anzeige"
  of_nominal: "{share} des Nennwerts"
  of_reference: "{share} des Bezugswerts"
  of_range: "{share} des Messbereichs"
  digit: "{count} Digit"
  digits: "{count} Digits"
  points: Nr. {numbers}
  plot_caption: Die Balken zeigen die erweiterte Messunsicherheit.
  flow rate: Durchfluss
  product: Messgut
  line pressure: Leitungsdruck
  runs: Durchläufe
  run_values: K-Faktor je Durchlauf
  run_range: Spannweite
  run_limit: Grenzwert
  excluded: 'Nicht berücksichtigt: {value} ({reason})'
  curve: Kennlinie des Zählers.
  uncertainty: Messunsicherheit
  approximately: etwa {value}
  see_table: siehe Tabelle
  conformity: Konformitätsaussage
  decision_rule: Entscheidungsregel
  named_simple: Einfache Annahme
  named_guarded: Sicherheitsband w = U, bestanden oder nicht bestanden
  named_four_state: Sicherheitsband w = U, vier Bewertungen
  named_083: Sicherheitsband w = 0,83 U
  named_rss: Sicherheitsband nach der Quadratsumme
  named_dobbert: Sicherheitsband nach Dobbert
  named_probability: Konformitätswahrscheinlichkeit mindestens 95 %
  count: '{verdict}: {count} von {total}'
  rule_simple: Ein Ergebnis gilt als bestanden, wenn es innerhalb der Toleranz liegt, sonst als nicht bestanden. Die Messunsicherheit verschiebt die Grenzen nicht.
  rule_guarded: Ein Ergebnis gilt als bestanden, wenn es innerhalb der um das Sicherheitsband *w* verengten Toleranz liegt, sonst als nicht bestanden.
  rule_three-state: Ein Ergebnis gilt als bestanden, wenn es innerhalb der um das Sicherheitsband *w* verengten Toleranz liegt, und als nicht bestanden, wenn es außerhalb der um *w* erweiterten Toleranz liegt. Dazwischen ist die Konformität unbestimmt.
  rule_four-state: Ein Ergebnis gilt als bestanden, wenn es innerhalb der um das Sicherheitsband *w* verengten Toleranz liegt, und als nicht bestanden, wenn es außerhalb der um *w* erweiterten Toleranz liegt. Dazwischen gilt es innerhalb der Toleranz als bedingt bestanden und außerhalb als bedingt nicht bestanden.
  rule_probability: Ein Ergebnis gilt als bestanden, wenn die Konformitätswahrscheinlichkeit *p*~c~ mindestens {minimum} beträgt, sonst als nicht bestanden.
  guard: Das Sicherheitsband ist {formula}.
  half_width: '*T* ist die halbe Breite der Toleranz.'
  minimum_tur: Liegt *T*/*U* unter {minimum}, ist die Konformität unbestimmt.
  on_limit: Ein Wert auf einer Grenze gilt als innerhalb.
  remarks: Bemerkungen
  annex: 'Anhang: Messunsicherheitsbilanzen'
  quantity: Größe
  estimate: Schätzwert
  standard_uncertainty: Standard|unsicherheit
  distribution: Verteilung
  sensitivity: Sensitivitäts|koeffizient
  contribution: Beitrag
  share: Anteil
  normal: Normal
  rectangular: Rechteck
  triangular: Dreieck
  u-shaped: U-förmig
  trapezoidal: Trapez
  constant: konstant
  second_order: zweite Ordnung
  correlations: Korrelationen
  observed: aus den Ablesungen
  unknown: unbekannt, ungünstigster Fall angenommen
  simulated: Das Ergebnis und seine Standardmessunsicherheit stammen aus der Monte-Carlo-Simulation, nicht aus den Zeilen darüber.
  raised_to_cmc: '*U* wurde auf die Kalibrier- und Messmöglichkeit (CMC) des Laboratoriums angehoben.'
  standard_corrected: "Für {standard} wurde anstelle des Wertes aus dem Kalibrierschein des Normals ein später ermittelter Wert verwendet."
  label_calibrated: Kalibriert
  label_due: Fällig
  label_serial: Serien-Nr.
  label_see: Siehe Kalibrierschein
notes:
  accredited: Die Kalibrierung wurde im Rahmen der Akkreditierung des Laboratoriums durchgeführt. Der Kalibrierschein belegt die Rückführung auf das Internationale Einheitensystem (SI).
  outside_scope: Mit † gekennzeichnete Ergebnisse liegen außerhalb des akkreditierten Bereichs des Laboratoriums.
  not_accredited: Die Ergebnisse in diesem Kalibrierschein sind nicht durch eine Akkreditierung abgedeckt.
  item_only: Die Ergebnisse gelten nur für den kalibrierten Gegenstand in seinem Zustand zum Zeitpunkt der Kalibrierung.
  reproduction: Dieser Kalibrierschein darf ohne schriftliche Genehmigung des Laboratoriums nur vollständig wiedergegeben werden.
  electronic: Der Kalibrierschein wurde elektronisch freigegeben und ist ohne handschriftliche Unterschrift gültig.
  one_person: Dieselbe Person hat die Kalibrierung durchgeführt und den Kalibrierschein freigegeben.
  traceability: Die Ergebnisse sind über die Bezugsnormale des Laboratoriums auf das Internationale Einheitensystem (SI) rückgeführt.
  customer_information: Das Laboratorium ist nicht für Angaben des Auftraggebers verantwortlich; sie können die Gültigkeit der Ergebnisse beeinflussen.
  evaluation: Die Standardmessunsicherheit wurde nach EA-4/02 ermittelt.
  coverage_normal: Die erweiterte Messunsicherheit *U* ist die Standardmessunsicherheit, multipliziert mit dem Erweiterungsfaktor {k}. Bei einer Normalverteilung beträgt die Überdeckungswahrscheinlichkeit {p}.
  coverage_student: Die erweiterte Messunsicherheit *U* ist die Standardmessunsicherheit, multipliziert mit dem Erweiterungsfaktor {k}. Bei einer *t*-Verteilung mit dem effektiven Freiheitsgrad {dof} beträgt die Überdeckungswahrscheinlichkeit {p}.
  coverage_rectangular: Die erweiterte Messunsicherheit *U* ist die Standardmessunsicherheit, multipliziert mit dem Erweiterungsfaktor {k}. Bei der angenommenen Rechteckverteilung beträgt die Überdeckungswahrscheinlichkeit {p}.
  coverage_trapezoidal: Die erweiterte Messunsicherheit *U* ist die Standardmessunsicherheit, multipliziert mit dem Erweiterungsfaktor {k}. Bei der angenommenen Trapezverteilung beträgt die Überdeckungswahrscheinlichkeit {p}.
  coverage_monte-carlo: Das Überdeckungsintervall wurde mit der Monte-Carlo-Methode (JCGM 101) für eine Überdeckungswahrscheinlichkeit von {p} ermittelt. Die erweiterte Messunsicherheit *U* ist seine halbe Breite; das entspricht dem Erweiterungsfaktor {k}.
  coverage_fixed: Die erweiterte Messunsicherheit *U* ist die Standardmessunsicherheit, multipliziert mit dem Erweiterungsfaktor {k}. Der Faktor wurde vorab festgelegt. Die Überdeckungswahrscheinlichkeit beträgt {p}.
  conformity: Die Aussage gilt für die in den Tabellen bewerteten Ergebnisse, bezogen auf die dort angegebenen Toleranzen.
