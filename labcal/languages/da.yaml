# Model-translated from en.yaml.
locale: da_DK
words:
  title: Kalibreringscertifikat
  number: Certifikat nr.
  page: Side {page} af {pages}
  end: Slut på certifikatet
  draft: UDKAST
  draft_notice: 'Udkast: ikke godkendt og ikke gyldigt'
  demo_notice: 'Demonstration: ikke en virkelig kalibrering'
  accreditation: Akkrediteret af {body} efter ISO/IEC 17025, reg.nr. {number}
  item: Emne
  manufacturer: Fabrikat
  model: Type
  serial_number: Serienummer
  asset_number: Kundens identifikation
  customer: Kunde
  order_number: Ordrenr.
  received_on: Modtagelsesdato
  calibrated_on: Kalibreringsdato
  issued_on: Udstedelsesdato
  due_on: Næste kalibrering
  due_agreed: '{date}, efter aftale med kunden'
  place: Kalibreringssted
  calibrated_by: Kalibreret af
  authorised_by: Godkendt af
  technician: Tekniker
  quality manager: Kvalitetschef
  verify: Kontrollér, at certifikatet stadig er gyldigt
  self_signed: Filen er forseglet med en selvsigneret nøgle, som viser, at den er uændret, men ikke hvem der har forseglet den.
  amendment: Ændring
  replaces: Dette certifikat erstatter certifikat nr. {number}.
  replaces_dated: Dette certifikat erstatter certifikat nr. {number} af {date}.
  changes: Hvad er ændret
  reason: Årsag
  changed_results: "Nye eller ændrede resultater: {points}."
  calibration: Kalibrering
  condition_on_receipt: Tilstand ved modtagelse
  method: Metode
  deviations: Afvigelser fra metoden
  none: Ingen
  adjustment: Justering
  conditions: Omgivelsesforhold
  not_recorded: Ikke registreret
  temperature: Temperatur
  humidity: Relativ luftfugtighed
  pressure: Lufttryk
  span: '{low} til {high}'
  customer_information: Oplyst af kunden
  external_information: Fra ekstern leverandør
  traceability: Sporbarhed
  standard: Referencenormal
  identifier: Identifikation
  results: Resultater
  as-found: Før justering
  as-left: Efter justering
  point_number: Nr.
  point: Målepunkt
  nominal: Nominel værdi
  reference: Reference|værdi
  indication: Visning
  error: Fejl
  correction: Korrektion
  error_is: Fejl = visning − referenceværdi.
  correction_is: Korrektion = referenceværdi − visning.
  value: Målt værdi
  k-factor: K-faktor
  expanded_uncertainty: Ekspanderet usikkerhed
  relative_uncertainty: Relativ usikkerhed
  coverage_factor: Dæknings|faktor
  interval: Dæknings|interval
  tolerance: Tolerance
  acceptance: Accept|grænser
  verdict: Vurdering
  pass: Godkendt
  conditional-pass: Betinget godkendt
  undetermined: Uafklaret
  conditional-fail: Betinget ikke godkendt
  fail: Ikke godkendt
  specification: Specifikation
  of_reading: "{share} af visningen"
  of_nominal: "{share} af den nominelle værdi"
  of_reference: "{share} af referenceværdien"
  of_range: "{share} af måleområdet"
  digit: "{count} ciffer"
  digits: "{count} cifre"
  points: nr. {numbers}
  plot_caption: De lodrette streger viser den ekspanderede usikkerhed.
  flow rate: Flow
  product: Produkt
  line pressure: Ledningstryk
  runs: Gennemløb
  run_values: K-faktor for hvert gennemløb
  run_range: Variations|bredde
  run_limit: Grænse
  excluded: 'Udeladt: {value} ({reason})'
  curve: Målerens kurve.
  uncertainty: Måleusikkerhed
  approximately: ca. {value}
  see_table: se tabellen
  conformity: Overensstemmelseserklæring
  decision_rule: Beslutningsregel
  named_simple: Simpel accept
  named_guarded: Sikkerhedsbånd w = U, godkendt eller ikke godkendt
  named_four_state: Sikkerhedsbånd w = U, fire vurderinger
  named_083: Sikkerhedsbånd w = 0,83 U
  named_rss: Sikkerhedsbånd efter kvadratsum
  named_dobbert: Sikkerhedsbånd efter Dobbert
  named_probability: Sandsynlighed for overensstemmelse mindst 95 %
  count: '{verdict}: {count} af {total}'
  rule_simple: Et resultat er godkendt, hvis det ligger inden for tolerancen, og ellers ikke godkendt. Usikkerheden flytter ikke grænserne.
  rule_guarded: Et resultat er godkendt, hvis det ligger inden for tolerancen indsnævret med sikkerhedsbåndet *w*, og ellers ikke godkendt.
  rule_three-state: Et resultat er godkendt, hvis det ligger inden for tolerancen indsnævret med sikkerhedsbåndet *w*, og ikke godkendt, hvis det ligger uden for tolerancen udvidet med *w*. Derimellem er overensstemmelsen uafklaret.
  rule_four-state: Et resultat er godkendt, hvis det ligger inden for tolerancen indsnævret med sikkerhedsbåndet *w*, og ikke godkendt, hvis det ligger uden for tolerancen udvidet med *w*. Derimellem er det betinget godkendt inden for tolerancen og betinget ikke godkendt uden for den.
  rule_probability: Et resultat er godkendt, hvis sandsynligheden for overensstemmelse *p*~c~ er mindst {minimum}, og ellers ikke godkendt.
  guard: Sikkerhedsbåndet er {formula}.
  half_width: '*T* er tolerancens halve bredde.'
  minimum_tur: Hvor *T*/*U* er under {minimum}, er overensstemmelsen uafklaret.
  on_limit: En værdi på en grænse ligger inden for den.
  remarks: Bemærkninger
  annex: 'Bilag: usikkerhedsbudgetter'
  quantity: Størrelse
  estimate: Estimat
  standard_uncertainty: Standard|usikkerhed
  distribution: Fordeling
  sensitivity: Følsomheds|koefficient
  contribution: Bidrag
  share: Andel
  normal: normal
  rectangular: rektangulær
  triangular: trekantet
  u-shaped: U-formet
  trapezoidal: trapezformet
  constant: konstant
  second_order: anden orden
  correlations: Korrelationer
  observed: fra aflæsningerne
  unknown: ukendt, værste tilfælde anvendt
  simulated: Resultatet og dets standardusikkerhed stammer fra Monte Carlo-simuleringen, ikke fra rækkerne ovenfor.
  raised_to_cmc: '*U* er hævet til laboratoriets måleevne (CMC).'
  standard_corrected: "For {standard} er der anvendt en senere bestemt værdi i stedet for værdien på normalens certifikat."
  label_calibrated: Kalibreret
  label_due: Næste
  label_serial: Serienr.
  label_see: Se certifikatet
notes:
  accredited: Kalibreringen er udført under laboratoriets akkreditering. Certifikatet dokumenterer sporbarhed til det internationale enhedssystem (SI).
  outside_scope: Resultater mærket † er ikke omfattet af laboratoriets akkreditering.
  not_accredited: Resultaterne i dette certifikat er ikke omfattet af akkreditering.
  item_only: Resultaterne gælder kun for det kalibrerede emne i dets tilstand på kalibreringstidspunktet.
  reproduction: Certifikatet må kun gengives i sin helhed, medmindre laboratoriet skriftligt har godkendt andet.
  electronic: Certifikatet er godkendt elektronisk og er gyldigt uden håndskrevet underskrift.
  one_person: Samme person har udført kalibreringen og godkendt certifikatet.
  traceability: Resultaterne er sporbare til det internationale enhedssystem (SI) gennem laboratoriets referencenormaler.
  customer_information: Laboratoriet er ikke ansvarligt for kundens oplysninger, som kan påvirke resultaternes gyldighed.
  evaluation: Standardusikkerheden er bestemt i overensstemmelse med EA-4/02.
  coverage_normal: Den ekspanderede usikkerhed *U* er standardusikkerheden ganget med dækningsfaktoren {k}, som for en normalfordeling giver en dækningssandsynlighed på {p}.
  coverage_student: Den ekspanderede usikkerhed *U* er standardusikkerheden ganget med dækningsfaktoren {k}, som for en *t*-fordeling med det effektive antal frihedsgrader {dof} giver en dækningssandsynlighed på {p}.
  coverage_rectangular: Den ekspanderede usikkerhed *U* er standardusikkerheden ganget med dækningsfaktoren {k}, som for den antagne rektangulære fordeling giver en dækningssandsynlighed på {p}.
  coverage_trapezoidal: Den ekspanderede usikkerhed *U* er standardusikkerheden ganget med dækningsfaktoren {k}, som for den antagne trapezfordeling giver en dækningssandsynlighed på {p}.
  coverage_monte-carlo: Dækningsintervallet er bestemt med Monte Carlo-metoden (JCGM 101) for en dækningssandsynlighed på {p}. Den ekspanderede usikkerhed *U* er intervallets halve bredde, hvilket svarer til dækningsfaktoren {k}.
  coverage_fixed: Den ekspanderede usikkerhed *U* er standardusikkerheden ganget med dækningsfaktoren {k}, som er fastlagt på forhånd. Dækningssandsynligheden er {p}.
  conformity: Erklæringen gælder de resultater, der har en vurdering i tabellerne, holdt op mod de tolerancer, der er angivet dér.
