# Model-translated from en.yaml.
locale: hu_HU
words:
  title: Kalibrálási bizonyítvány
  number: Bizonyítvány száma
  page: '{page}. oldal / {pages}'
  end: A bizonyítvány vége
  draft: TERVEZET
  draft_notice: 'Tervezet: nincs jóváhagyva, nem érvényes'
  demo_notice: 'Bemutató: nem valódi kalibrálás'
  accreditation: 'ISO/IEC 17025 szerint akkreditálta: {body}, nyilvántartási szám: {number}'
  item: A kalibrálás tárgya
  manufacturer: Gyártó
  model: Típus
  serial_number: Gyári szám
  asset_number: Az ügyfél azonosító jele
  customer: Ügyfél
  order_number: Megrendelés száma
  received_on: Az átvétel dátuma
  calibrated_on: A kalibrálás dátuma
  issued_on: A kiadás dátuma
  due_on: Következő kalibrálás
  due_agreed: '{date} (az ügyféllel történt megállapodás szerint)'
  place: A kalibrálás helye
  calibrated_by: Kalibrálta
  authorised_by: Jóváhagyta
  technician: Technikus
  quality manager: Minőségirányítási vezető
  verify: A bizonyítvány érvényességének ellenőrzése
  self_signed: A fájlt önaláírt kulccsal bélyegezték, amely igazolja, hogy a fájl változatlan, azt viszont nem, hogy ki bélyegezte.
  amendment: Módosítás
  replaces: 'Ez a bizonyítvány a következő számú bizonyítvány helyébe lép: {number}.'
  replaces_dated: 'Ez a bizonyítvány a következő számú bizonyítvány helyébe lép: {number} (kelt: {date}).'
  changes: A módosítás tartalma
  reason: Indoklás
  changed_results: "Új vagy módosult eredmények: {points}."
  calibration: Kalibrálás
  condition_on_receipt: Állapot átvételkor
  method: Módszer
  deviations: Eltérések a módszertől
  none: Nincs
  adjustment: Beszabályozás
  conditions: Környezeti feltételek
  not_recorded: Nincs feljegyezve
  temperature: Hőmérséklet
  humidity: Relatív páratartalom
  pressure: Légnyomás
  span: '{low} … {high}'
  customer_information: Az ügyféltől kapott adatok
  external_information: Külső szolgáltatótól
  traceability: Visszavezethetőség
  standard: Referenciaetalon
  identifier: Azonosító
  results: Mérési eredmények
  as-found: Beszabályozás előtt
  as-left: Beszabályozás után
  point_number: Ssz.
  point: Mérési pont
  nominal: Névleges érték
  reference: Referencia|érték
  indication: Kijelzett érték
  error: Hiba
  correction: Korrekció
  error_is: Hiba = kijelzett érték − referenciaérték.
  correction_is: Korrekció = referenciaérték − kijelzett érték.
  value: Mért érték
  k-factor: K-tényező
  expanded_uncertainty: Kiterjesztett bizonytalanság
  relative_uncertainty: Relatív bizony|talanság
  coverage_factor: Kiterjesztési tényező
  interval: Megbízhatósági tartomány
  tolerance: Tűrés
  acceptance: Elfogadási határok
  verdict: Minősítés
  pass: Megfelel
  conditional-pass: Feltételesen megfelel
  undetermined: Nem dönthető el
  conditional-fail: Feltételesen nem felel meg
  fail: Nem felel meg
  specification: Előírás
  of_reading: "{share} a kijelzett értékből"
  of_nominal: "{share} a névleges értékből"
  of_reference: "{share} a referenciaértékből"
  of_range: "{share} a méréstartományból"
  digit: "{count} digit"
  digits: "{count} digit"
  points: ssz. {numbers}
  plot_caption: A hibasávok a kiterjesztett bizonytalanságot mutatják.
  flow rate: Térfogat|áram
  product: Közeg
  line pressure: Vezetéknyomás
  runs: Mérések
  run_values: Az egyes mérések K-tényezője
  run_range: Terjedelem
  run_limit: Határérték
  excluded: 'Kihagyva: {value} ({reason})'
  curve: A mérő jelleggörbéje.
  uncertainty: Mérési bizonytalanság
  approximately: közelítőleg {value}
  see_table: lásd a táblázatot
  conformity: Megfelelőségi nyilatkozat
  decision_rule: Döntési szabály
  named_simple: Egyszerű elfogadás
  named_guarded: Biztonsági sáv, w = U, megfelel vagy nem felel meg
  named_four_state: Biztonsági sáv, w = U, négy minősítés
  named_083: Biztonsági sáv, w = 0,83 U
  named_rss: Biztonsági sáv négyzetes összegzéssel
  named_dobbert: Biztonsági sáv Dobbert szerint
  named_probability: A megfelelőség valószínűsége legalább 95 %
  count: '{verdict}: {count} / {total}'
  rule_simple: Az eredmény megfelel, ha a tűrésen belül van, egyébként nem felel meg. A bizonytalanság nem módosítja a határokat.
  rule_guarded: Az eredmény megfelel, ha a *w* biztonsági sávval szűkített tűrésen belül van, egyébként nem felel meg.
  rule_three-state: Az eredmény megfelel, ha a *w* biztonsági sávval szűkített tűrésen belül van, és nem felel meg, ha a *w* sávval bővített tűrésen kívül esik. A kettő között a megfelelőség nem dönthető el.
  rule_four-state: Az eredmény megfelel, ha a *w* biztonsági sávval szűkített tűrésen belül van, és nem felel meg, ha a *w* sávval bővített tűrésen kívül esik. A kettő között a tűrésen belül feltételesen megfelel, azon kívül feltételesen nem felel meg.
  rule_probability: Az eredmény megfelel, ha a megfelelőség *p*~c~ valószínűsége legalább {minimum}, egyébként nem felel meg.
  guard: 'A biztonsági sáv: {formula}.'
  half_width: '*T* a tűrésmező szélességének fele.'
  minimum_tur: Ha *T*/*U* kisebb, mint {minimum}, a megfelelőség nem dönthető el.
  on_limit: A határra eső érték a határon belülinek számít.
  remarks: Megjegyzések
  annex: 'Melléklet: bizonytalansági mérlegek'
  quantity: Mennyiség
  estimate: Becsült érték
  standard_uncertainty: Standard bizonytalanság
  distribution: Eloszlás
  sensitivity: Érzékenységi együttható
  contribution: Járulék
  share: Részarány
  normal: normális
  rectangular: egyenletes
  triangular: háromszög
  u-shaped: U alakú
  trapezoidal: trapéz
  constant: állandó
  second_order: másodrendű
  correlations: Korrelációk
  observed: a leolvasásokból
  unknown: ismeretlen, a legkedvezőtlenebb esettel számolva
  simulated: Az eredmény és standard bizonytalansága a Monte-Carlo-szimulációból származik, nem a fenti sorokból.
  raised_to_cmc: '*U* értékét a laboratórium kalibrálási és mérési képességére (CMC) növeltük.'
  standard_corrected: "{standard} esetében az etalon bizonyítványában szereplő érték helyett egy később meghatározott értéket használtunk."
  label_calibrated: Kalibrálva
  label_due: Következő
  label_serial: Gyári szám
  label_see: Lásd a bizonyítványt
notes:
  accredited: A kalibrálást a laboratórium akkreditált tevékenysége keretében végezte. A bizonyítvány igazolja a Nemzetközi Mértékegységrendszerre (SI) való visszavezethetőséget.
  outside_scope: A † jelű eredmények kívül esnek a laboratórium akkreditált területén.
  not_accredited: A bizonyítványban közölt eredményekre nem terjed ki akkreditálás.
  item_only: Az eredmények csak a kalibrált eszközre, annak a kalibráláskori állapotára vonatkoznak.
  reproduction: A bizonyítvány a laboratórium írásbeli engedélye nélkül csak teljes terjedelmében másolható.
  electronic: A bizonyítványt elektronikusan hagyták jóvá, kézi aláírás nélkül is érvényes.
  one_person: A kalibrálást és a bizonyítvány jóváhagyását ugyanaz a személy végezte.
  traceability: Az eredmények a laboratórium referenciaetalonjain keresztül visszavezethetők a Nemzetközi Mértékegységrendszerre (SI).
  customer_information: A laboratórium nem felel az ügyféltől kapott adatokért, amelyek befolyásolhatják az eredmények érvényességét.
  evaluation: A standard bizonytalanságot az EA-4/02 szerint határoztuk meg.
  coverage_normal: Az *U* kiterjesztett bizonytalanság a standard bizonytalanság és a {k} kiterjesztési tényező szorzata. Normális eloszlás esetén a megbízhatósági valószínűség {p}.
  coverage_student: Az *U* kiterjesztett bizonytalanság a standard bizonytalanság és a {k} kiterjesztési tényező szorzata. A {dof} effektív szabadsági fokú *t*-eloszlás esetén a megbízhatósági valószínűség {p}.
  coverage_rectangular: Az *U* kiterjesztett bizonytalanság a standard bizonytalanság és a {k} kiterjesztési tényező szorzata. A feltételezett egyenletes eloszlás esetén a megbízhatósági valószínűség {p}.
  coverage_trapezoidal: Az *U* kiterjesztett bizonytalanság a standard bizonytalanság és a {k} kiterjesztési tényező szorzata. A feltételezett trapézeloszlás esetén a megbízhatósági valószínűség {p}.
  coverage_monte-carlo: A megbízhatósági tartományt Monte-Carlo-módszerrel (JCGM 101) határoztuk meg; a megbízhatósági valószínűség {p}. Az *U* kiterjesztett bizonytalanság a tartomány szélességének fele, a kiterjesztési tényező így {k}.
  coverage_fixed: Az *U* kiterjesztett bizonytalanság a standard bizonytalanság és a {k} kiterjesztési tényező szorzata. A tényezőt előre rögzítettük. A megbízhatósági valószínűség {p}.
  conformity: A nyilatkozat a táblázatokban minősített eredményekre vonatkozik, az ott megadott tűrésekhez viszonyítva.
