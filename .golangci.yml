version: "2"
linters:
  default: standard
  enable:
    - errorlint
    - misspell
    - nolintlint
    - unconvert
    - unparam
    - usestdlibvars
    - wastedassign
  settings:
    misspell:
      locale: ""
      ignore-rules: [sepulcre] # an author
  exclusions:
    presets:
      - std-error-handling
    rules:
      # Our own packages still use the wiring that users should not.
      - linters: [staticcheck]
        text: "SA1019: .*wiring between vanemu's own packages"
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
