# `make docs` builds the manual. The menu follows the headings and links of docs/index.md.
site_name: nordloss manual
site_dir: build/manual
strict: true
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false
  logo: assets/icon.svg
  favicon: assets/icon.svg
  palette: { primary: custom, accent: custom }
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]
extra_css: [assets/manual.css]

hooks:
  - scripts/manual/pages.py
  - scripts/manual/reference.py
  - scripts/manual/equations.py
  - scripts/manual/offline.py

plugins:
  - search:
      separator: '[\s\-_,:!=\[\]()"`/]+|\.(?!\d)'
  - offline
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            heading_level: 3
            separate_signature: true
            line_length: 80
            docstring_section_style: list
            docstring_options: { warn_missing_types: false, warn_unknown_params: true }
            show_bases: false
            show_labels: false
            show_root_heading: true
            show_source: false

markdown_extensions:
  - tables
  - pymdownx.arithmatex: { generic: true }
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3
      slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } } # the anchors of a git host
