dateFormat: D. MMMM YYYY
nav:
  skip: Zum Inhalt springen
  main: Hauptmenü
  footer: Mehr
  feed: RSS-Feed
  edit: Diese Seite bearbeiten
  home: Startseite
  notFound: Unter dieser Adresse gibt es keine Seite.
titles:
  posts: Beiträge
  404: Seite nicht gefunden
  search: Suche
  search-results: Suche
  tags: Schlagwörter
  archive: Archiv
status:
  draft: Entwurf
  scheduled: Geplant
  expired: Abgelaufen
docs:
  contents: Inhalt
  menu: Menü
  dark: Dunkle Farben
  onThisPage: Auf dieser Seite
  breadcrumbs: Pfad
  pages: Vorige und nächste Seite
  previous: Zurück
  next: Weiter
  copy: Kopieren
  copied: Kopiert
blog:
  by: von
  written:
    one: Ein Beitrag
    other: "{count} Beiträge"
  related: Verwandte Beiträge
  undated: Ohne Datum
  tags: Schlagwörter
  tagged:
    one: Ein Beitrag hat dieses Schlagwort.
    other: "{count} Beiträge haben dieses Schlagwort."
  empty: Hier steht noch nichts.
  pages: Seiten
  page: Seite {number}
  newer: Neuer
  older: Älter
  more: Weitere Beiträge
  minutes: "{count} Min. Lesezeit"
markdown:
  note: Hinweis
  tip: Tipp
  important: Wichtig
  warning: Warnung
  caution: Vorsicht
  info: Info
  danger: Gefahr
  details: Details
  tab: Reiter
  footnote: Fußnote
  footnotes: Fußnoten
  backToText: Zurück zum Verweis
  taskDone: Erledigt
  taskOpen: Offen
language:
  label: Sprache
  untranslated: nicht übersetzt
search:
  label: Suche
  placeholder: Diese Website durchsuchen
  submit: Ergebnisse anzeigen
  close: Schließen
  short: Bitte mindestens {count} Zeichen eingeben.
  loading: Suche läuft …
  none: Keine Ergebnisse für „{query}“.
  one: 1 Ergebnis
  many: "{count} Ergebnisse"
  some: Die besten {shown} von {count} Ergebnissen
  failed: Die Suche konnte nicht geladen werden.
  noScript: Die Suche braucht JavaScript.
  clearHighlights: Markierungen entfernen
  instead: Ergebnisse für {words} statt „{query}“.
  also: Mit Ergebnissen für {words}.
  quoted: „{words}“
  more: Weitere Ergebnisse
  any: Alle
  tags: Schlagwort
  section: Bereich
