version: "2"

linters:
  default: standard
  enable:
    - depguard
    - errorlint
    - forbidigo
    - misspell
    - nolintlint
    - revive
    - unconvert
    - unparam
  settings:
    misspell:
      locale: UK
      mode: restricted
    errcheck:
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
    forbidigo:
      forbid:
        - pattern: ^(fmt\.Print.*|print|println|os\.Exit|log\..*)$
          msg: the library never prints or exits
    # Imports point down, as docs/architecture.md draws them.
    depguard:
      rules:
        foundations:
          files: ["**/succinct/*.go", "**/source/*.go", "**/graph/**", "!$test"]
          list-mode: lax
          allow: [github.com/tinquery/tinquery/internal/]
          deny: [{pkg: github.com/tinquery/tinquery/, desc: imports point down}]
        import:
          files: ["**/import/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/tinquery/tinquery/internal/
            - github.com/tinquery/tinquery/import/
            - github.com/tinquery/tinquery/source
          deny: [{pkg: github.com/tinquery/tinquery/, desc: imports point down}]
        separator:
          files: ["**/separator/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/tinquery/tinquery/internal/
            - github.com/tinquery/tinquery/graph
          deny: [{pkg: github.com/tinquery/tinquery/, desc: imports point down}]
        blocking:
          files: ["**/blocking/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/tinquery/tinquery/internal/
            - github.com/tinquery/tinquery/graph
            - github.com/tinquery/tinquery/separator
            - github.com/tinquery/tinquery/succinct
          deny: [{pkg: github.com/tinquery/tinquery/, desc: imports point down}]
        structures:
          files: ["**/tin/**", "**/sssp/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/tinquery/tinquery/internal/
            - github.com/tinquery/tinquery/blocking
            - github.com/tinquery/tinquery/graph
            - github.com/tinquery/tinquery/separator
            - github.com/tinquery/tinquery/source
            - github.com/tinquery/tinquery/succinct
          deny: [{pkg: github.com/tinquery/tinquery/, desc: imports point down}]
        pathquery:
          files: ["**/pathquery/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/tinquery/tinquery/internal/
            - github.com/tinquery/tinquery/tin
          deny: [{pkg: github.com/tinquery/tinquery/, desc: imports point down}]
        engine:
          files: ["**/engine/**", "**/internal/**", "!**/import/**", "!$test"]
          deny: [{pkg: github.com/tinquery/tinquery/import, desc: an application that only queries links no importer}]
  exclusions:
    rules:
      - path: (_test\.go$|^cmd/|^bench/|testdata/|/generate/|/gen/)
        linters: [forbidigo]

formatters:
  enable:
    - gofmt
