- id: xmlvet
  name: xmlvet
  description: Checks that XML documents are well formed, and valid against their DTDs
  entry: xmlvet
  language: node
  files: (?i)\.(xml|nxml|dbk|docbook|dita|ditamap|bookmap|xhtml|svg|plist)$
  # One process reads each DTD once, and starts threads if that pays.
  require_serial: true
