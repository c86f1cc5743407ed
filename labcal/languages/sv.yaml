# Model-translated from en.yaml.
locale: sv_SE
words:
  title: Kalibreringsbevis
  number: Bevis nr
  page: Sida {page} av {pages}
  end: Slut på kalibreringsbeviset
  draft: UTKAST
  draft_notice: 'Utkast: inte godkänt och inte giltigt'
  demo_notice: 'Demonstration: inte en verklig kalibrering'
  accreditation: Ackrediterat av {body} enligt ISO/IEC 17025, ackrediteringsnr {number}
  item: Föremål
  manufacturer: Tillverkare
  model: Typ
  serial_number: Serienummer
  asset_number: Kundens beteckning
  customer: Kund
  order_number: Ordernr
  received_on: Ankomstdatum
  calibrated_on: Kalibreringsdatum
  issued_on: Utfärdandedatum
  due_on: Nästa kalibrering
  due_agreed: '{date}, enligt överenskommelse med kunden'
  place: Kalibreringsplats
  calibrated_by: Kalibrerat av
  authorised_by: Godkänt av
  technician: Tekniker
  quality manager: Kvalitetschef
  verify: Kontrollera att beviset fortfarande är giltigt
  self_signed: Filen är förseglad med en självsignerad nyckel, som visar att den är oförändrad men inte vem som har förseglat den.
  amendment: Ändring
  replaces: Detta bevis ersätter bevis nr {number}.
  replaces_dated: Detta bevis ersätter bevis nr {number} av den {date}.
  changes: Vad som har ändrats
  reason: Orsak
  changed_results: "Nya eller ändrade resultat: {points}."
  calibration: Kalibrering
  condition_on_receipt: Skick vid ankomst
  method: Metod
  deviations: Avvikelser från metoden
  none: Inga
  adjustment: Justering
  conditions: Omgivningsförhållanden
  not_recorded: Inte registrerade
  temperature: Temperatur
  humidity: Relativ luftfuktighet
  pressure: Lufttryck
  span: '{low} till {high}'
  customer_information: Uppgifter från kunden
  external_information: Från extern leverantör
  traceability: Spårbarhet
  standard: Referensnormal
  identifier: Beteckning
  results: Resultat
  as-found: Före justering
  as-left: Efter justering
  point_number: Nr
  point: Mätpunkt
  nominal: Nominellt värde
  reference: Referens|värde
  indication: Visning
  error: Fel
  correction: Korrektion
  error_is: Fel = visning − referensvärde.
  correction_is: Korrektion = referensvärde − visning.
  value: Uppmätt värde
  k-factor: K-faktor
  expanded_uncertainty: Utvidgad mätosäkerhet
  relative_uncertainty: Relativ osäkerhet
  coverage_factor: Täcknings|faktor
  interval: Täcknings|intervall
  tolerance: Tolerans
  acceptance: Acceptans|gränser
  verdict: Bedömning
  pass: Godkänd
  conditional-pass: Villkorligt godkänd
  undetermined: Obestämd
  conditional-fail: Villkorligt underkänd
  fail: Underkänd
  specification: Specifikation
  of_reading: "{share} av visningen"
  of_nominal: "{share} av nominellt värde"
  of_reference: "{share} av referensvärdet"
  of_range: "{share} av mätområdet"
  digit: "{count} siffra"
  digits: "{count} siffror"
  points: nr {numbers}
  plot_caption: Felstaplarna visar den utvidgade mätosäkerheten.
  flow rate: Flöde
  product: Produkt
  line pressure: Ledningstryck
  runs: Körningar
  run_values: K-faktor för varje körning
  run_range: Variations|bredd
  run_limit: Gräns
  excluded: 'Utesluten: {value} ({reason})'
  curve: Mätarens kurva.
  uncertainty: Mätosäkerhet
  approximately: ungefär {value}
  see_table: se tabellen
  conformity: Uttalande om överensstämmelse
  decision_rule: Beslutsregel
  named_simple: Enkel acceptans
  named_guarded: Skyddsband w = U, godkänd eller underkänd
  named_four_state: Skyddsband w = U, fyra bedömningar
  named_083: Skyddsband w = 0,83 U
  named_rss: Skyddsband enligt kvadratsumma
  named_dobbert: Skyddsband enligt Dobbert
  named_probability: Sannolikhet för överensstämmelse minst 95 %
  count: '{verdict}: {count} av {total}'
  rule_simple: Ett resultat är godkänt om det ligger inom toleransen, annars underkänt. Mätosäkerheten flyttar inte gränserna.
  rule_guarded: Ett resultat är godkänt om det ligger inom toleransen minskad med skyddsbandet *w*, annars underkänt.
  rule_three-state: Ett resultat är godkänt om det ligger inom toleransen minskad med skyddsbandet *w*, och underkänt om det ligger utanför toleransen ökad med *w*. Däremellan är överensstämmelsen obestämd.
  rule_four-state: Ett resultat är godkänt om det ligger inom toleransen minskad med skyddsbandet *w*, och underkänt om det ligger utanför toleransen ökad med *w*. Däremellan är det villkorligt godkänt inom toleransen och villkorligt underkänt utanför den.
  rule_probability: Ett resultat är godkänt om sannolikheten för överensstämmelse *p*~c~ är minst {minimum}, annars underkänt.
  guard: Skyddsbandet är {formula}.
  half_width: '*T* är toleransens halva bredd.'
  minimum_tur: Där *T*/*U* är under {minimum} är överensstämmelsen obestämd.
  on_limit: Ett värde på en gräns räknas som innanför.
  remarks: Anmärkningar
  annex: 'Bilaga: mätosäkerhetsbudgetar'
  quantity: Storhet
  estimate: Skattning
  standard_uncertainty: Standard|osäkerhet
  distribution: Fördelning
  sensitivity: Känslighets|koefficient
  contribution: Bidrag
  share: Andel
  normal: normal
  rectangular: rektangulär
  triangular: triangulär
  u-shaped: U-formad
  trapezoidal: trapetsformad
  constant: konstant
  second_order: andra ordningen
  correlations: Korrelationer
  observed: från avläsningarna
  unknown: okänd, värsta fallet antaget
  simulated: Resultatet och dess standardosäkerhet kommer från Monte Carlo-simuleringen, inte från raderna ovan.
  raised_to_cmc: '*U* har höjts till laboratoriets kalibrerings- och mätförmåga (CMC).'
  standard_corrected: "För {standard} har ett senare bestämt värde använts i stället för värdet på normalens kalibreringsbevis."
  label_calibrated: Kalibrerad
  label_due: Nästa
  label_serial: Serienr
  label_see: Se beviset
notes:
  accredited: Kalibreringen har utförts inom laboratoriets ackreditering. Beviset dokumenterar spårbarhet till det internationella måttenhetssystemet (SI).
  outside_scope: Resultat märkta † omfattas inte av laboratoriets ackreditering.
  not_accredited: Resultaten i detta bevis omfattas inte av ackreditering.
  item_only: Resultaten gäller endast det kalibrerade föremålet i det skick det hade vid kalibreringen.
  reproduction: Beviset får endast återges i sin helhet, om inte laboratoriet skriftligen har godkänt annat.
  electronic: Beviset har godkänts elektroniskt och är giltigt utan namnteckning.
  one_person: Samma person har utfört kalibreringen och godkänt beviset.
  traceability: Resultaten är spårbara till det internationella måttenhetssystemet (SI) genom laboratoriets referensnormaler.
  customer_information: Laboratoriet ansvarar inte för kundens uppgifter, som kan påverka resultatens giltighet.
  evaluation: Standardosäkerheten har bestämts enligt EA-4/02.
  coverage_normal: Den utvidgade mätosäkerheten *U* är standardosäkerheten multiplicerad med täckningsfaktorn {k}, som för en normalfördelning ger en täckningssannolikhet på {p}.
  coverage_student: Den utvidgade mätosäkerheten *U* är standardosäkerheten multiplicerad med täckningsfaktorn {k}, som för en *t*-fördelning med det effektiva antalet frihetsgrader {dof} ger en täckningssannolikhet på {p}.
  coverage_rectangular: Den utvidgade mätosäkerheten *U* är standardosäkerheten multiplicerad med täckningsfaktorn {k}, som för den antagna rektangulära fördelningen ger en täckningssannolikhet på {p}.
  coverage_trapezoidal: Den utvidgade mätosäkerheten *U* är standardosäkerheten multiplicerad med täckningsfaktorn {k}, som för den antagna trapetsfördelningen ger en täckningssannolikhet på {p}.
  coverage_monte-carlo: Täckningsintervallet har bestämts med Monte Carlo-metoden (JCGM 101) för en täckningssannolikhet på {p}. Den utvidgade mätosäkerheten *U* är intervallets halva bredd, vilket motsvarar täckningsfaktorn {k}.
  coverage_fixed: Den utvidgade mätosäkerheten *U* är standardosäkerheten multiplicerad med täckningsfaktorn {k}, som har fastställts i förväg. Täckningssannolikheten är {p}.
  conformity: Uttalandet gäller de resultat som har en bedömning i tabellerna, jämförda med de toleranser som anges där.
