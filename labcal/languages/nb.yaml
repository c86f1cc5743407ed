# Model-translated from en.yaml.
locale: nb_NO
words:
  title: Kalibreringsbevis
  number: Bevis nr.
  page: Side {page} av {pages}
  end: Slutt på kalibreringsbeviset
  draft: UTKAST
  draft_notice: 'Utkast: ikke godkjent og ikke gyldig'
  demo_notice: 'Demonstrasjon: ikke en virkelig kalibrering'
  accreditation: Akkreditert av {body} etter ISO/IEC 17025, reg.nr. {number}
  item: Objekt
  manufacturer: Produsent
  model: Type
  serial_number: Serienummer
  asset_number: Kundens identifikasjon
  customer: Kunde
  order_number: Ordrenr.
  received_on: Mottaksdato
  calibrated_on: Kalibreringsdato
  issued_on: Utstedelsesdato
  due_on: Neste kalibrering
  due_agreed: '{date}, etter avtale med kunden'
  place: Kalibreringssted
  calibrated_by: Kalibrert av
  authorised_by: Godkjent av
  technician: Tekniker
  quality manager: Kvalitetsleder
  verify: Kontroller at beviset fortsatt er gyldig
  self_signed: Filen er forseglet med en selvsignert nøkkel, som viser at den er uendret, men ikke hvem som har forseglet den.
  amendment: Endring
  replaces: Dette beviset erstatter bevis nr. {number}.
  replaces_dated: Dette beviset erstatter bevis nr. {number} av {date}.
  changes: Hva er endret
  reason: Årsak
  changed_results: "Nye eller endrede resultater: {points}."
  calibration: Kalibrering
  condition_on_receipt: Tilstand ved mottak
  method: Metode
  deviations: Avvik fra metoden
  none: Ingen
  adjustment: Justering
  conditions: Omgivelsesforhold
  not_recorded: Ikke registrert
  temperature: Temperatur
  humidity: Relativ luftfuktighet
  pressure: Lufttrykk
  span: '{low} til {high}'
  customer_information: Oppgitt av kunden
  external_information: Fra ekstern leverandør
  traceability: Sporbarhet
  standard: Referansenormal
  identifier: Identifikasjon
  results: Resultater
  as-found: Før justering
  as-left: Etter justering
  point_number: Nr.
  point: Målepunkt
  nominal: Nominell verdi
  reference: Referanse|verdi
  indication: Visning
  error: Feil
  correction: Korreksjon
  error_is: Feil = visning − referanseverdi.
  correction_is: Korreksjon = referanseverdi − visning.
  value: Målt verdi
  k-factor: K-faktor
  expanded_uncertainty: Utvidet usikkerhet
  relative_uncertainty: Relativ usikkerhet
  coverage_factor: Deknings|faktor
  interval: Deknings|intervall
  tolerance: Toleranse
  acceptance: Aksept|grenser
  verdict: Vurdering
  pass: Godkjent
  conditional-pass: Betinget godkjent
  undetermined: Uavklart
  conditional-fail: Betinget ikke godkjent
  fail: Ikke godkjent
  specification: Spesifikasjon
  of_reading: "{share} av visningen"
  of_nominal: "{share} av nominell verdi"
  of_reference: "{share} av referanseverdien"
  of_range: "{share} av måleområdet"
  digit: "{count} siffer"
  digits: "{count} sifre"
  points: nr. {numbers}
  plot_caption: De loddrette strekene viser den utvidede usikkerheten.
  flow rate: Strømnings|rate
  product: Produkt
  line pressure: Ledningstrykk
  runs: Kjøringer
  run_values: K-faktor for hver kjøring
  run_range: Variasjons|bredde
  run_limit: Grense
  excluded: 'Utelatt: {value} ({reason})'
  curve: Målerens kurve.
  uncertainty: Måleusikkerhet
  approximately: omtrent {value}
  see_table: se tabellen
  conformity: Samsvarserklæring
  decision_rule: Beslutningsregel
  named_simple: Enkel aksept
  named_guarded: Sikkerhetsbånd w = U, godkjent eller ikke godkjent
  named_four_state: Sikkerhetsbånd w = U, fire vurderinger
  named_083: Sikkerhetsbånd w = 0,83 U
  named_rss: Sikkerhetsbånd etter kvadratsum
  named_dobbert: Sikkerhetsbånd etter Dobbert
  named_probability: Sannsynlighet for samsvar minst 95 %
  count: '{verdict}: {count} av {total}'
  rule_simple: Et resultat er godkjent hvis det ligger innenfor toleransen, og ellers ikke godkjent. Usikkerheten flytter ikke grensene.
  rule_guarded: Et resultat er godkjent hvis det ligger innenfor toleransen innsnevret med sikkerhetsbåndet *w*, og ellers ikke godkjent.
  rule_three-state: Et resultat er godkjent hvis det ligger innenfor toleransen innsnevret med sikkerhetsbåndet *w*, og ikke godkjent hvis det ligger utenfor toleransen utvidet med *w*. Mellom disse er samsvaret uavklart.
  rule_four-state: Et resultat er godkjent hvis det ligger innenfor toleransen innsnevret med sikkerhetsbåndet *w*, og ikke godkjent hvis det ligger utenfor toleransen utvidet med *w*. Mellom disse er det betinget godkjent innenfor toleransen og betinget ikke godkjent utenfor den.
  rule_probability: Et resultat er godkjent hvis sannsynligheten for samsvar *p*~c~ er minst {minimum}, og ellers ikke godkjent.
  guard: Sikkerhetsbåndet er {formula}.
  half_width: '*T* er halve bredden av toleransen.'
  minimum_tur: Der *T*/*U* er under {minimum}, er samsvaret uavklart.
  on_limit: En verdi på en grense regnes som innenfor.
  remarks: Merknader
  annex: 'Vedlegg: usikkerhetsbudsjetter'
  quantity: Størrelse
  estimate: Estimat
  standard_uncertainty: Standard|usikkerhet
  distribution: Fordeling
  sensitivity: Følsomhets|koeffisient
  contribution: Bidrag
  share: Andel
  normal: normal
  rectangular: rektangulær
  triangular: trekantet
  u-shaped: U-formet
  trapezoidal: trapesformet
  constant: konstant
  second_order: andre orden
  correlations: Korrelasjoner
  observed: fra avlesningene
  unknown: ukjent, verste tilfelle brukt
  simulated: Resultatet og standardusikkerheten kommer fra Monte Carlo-simuleringen, ikke fra radene ovenfor.
  raised_to_cmc: '*U* er hevet til laboratoriets kalibrerings- og måleevne (CMC).'
  standard_corrected: "For {standard} er det brukt en senere bestemt verdi i stedet for verdien på normalens kalibreringsbevis."
  label_calibrated: Kalibrert
  label_due: Neste
  label_serial: Serienr.
  label_see: Se beviset
notes:
  accredited: Kalibreringen er utført under laboratoriets akkreditering. Beviset dokumenterer sporbarhet til det internasjonale enhetssystemet (SI).
  outside_scope: Resultater merket † er ikke omfattet av laboratoriets akkreditering.
  not_accredited: Resultatene i dette beviset er ikke omfattet av akkreditering.
  item_only: Resultatene gjelder bare for det kalibrerte objektet i den tilstanden det hadde ved kalibreringen.
  reproduction: Beviset kan bare gjengis i sin helhet, med mindre laboratoriet skriftlig har godkjent noe annet.
  electronic: Beviset er godkjent elektronisk og er gyldig uten håndskrevet signatur.
  one_person: Samme person har utført kalibreringen og godkjent beviset.
  traceability: Resultatene er sporbare til det internasjonale enhetssystemet (SI) gjennom laboratoriets referansenormaler.
  customer_information: Laboratoriet er ikke ansvarlig for kundens opplysninger, som kan påvirke resultatenes gyldighet.
  evaluation: Standardusikkerheten er bestemt i samsvar med EA-4/02.
  coverage_normal: Den utvidede usikkerheten *U* er standardusikkerheten multiplisert med dekningsfaktoren {k}, som for en normalfordeling gir en dekningssannsynlighet på {p}.
  coverage_student: Den utvidede usikkerheten *U* er standardusikkerheten multiplisert med dekningsfaktoren {k}, som for en *t*-fordeling med effektivt antall frihetsgrader {dof} gir en dekningssannsynlighet på {p}.
  coverage_rectangular: Den utvidede usikkerheten *U* er standardusikkerheten multiplisert med dekningsfaktoren {k}, som for den antatte rektangulære fordelingen gir en dekningssannsynlighet på {p}.
  coverage_trapezoidal: Den utvidede usikkerheten *U* er standardusikkerheten multiplisert med dekningsfaktoren {k}, som for den antatte trapesfordelingen gir en dekningssannsynlighet på {p}.
  coverage_monte-carlo: Dekningsintervallet er bestemt med Monte Carlo-metoden (JCGM 101) for en dekningssannsynlighet på {p}. Den utvidede usikkerheten *U* er halve bredden av intervallet, noe som svarer til dekningsfaktoren {k}.
  coverage_fixed: Den utvidede usikkerheten *U* er standardusikkerheten multiplisert med dekningsfaktoren {k}, som er fastsatt på forhånd. Dekningssannsynligheten er {p}.
  conformity: Erklæringen gjelder de resultatene som har en vurdering i tabellene, holdt opp mot toleransene som er oppgitt der.
