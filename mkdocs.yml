site_name: sbcgame
site_description: Exact equilibria, prices of anarchy and implication graphs for coalition-formation games
site_dir: build/site
strict: true
use_directory_urls: false  # so that the pages' <img> paths are the same as in plain Markdown
exclude_docs: |
  /reference.py
  __pycache__/
hooks: [docs/reference.py]
watch: [sbcgame, plugins]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false  # it would come from the network
  features: [navigation.sections, navigation.footer, content.code.copy, search.highlight]
  palette:
    - {media: "(prefers-color-scheme: light)", scheme: default}
    - {media: "(prefers-color-scheme: dark)", scheme: slate}

extra_css: [site.css]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true, toc_depth: 3}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [., plugins]
          options:
            extensions: [docs/reference.py:PlainDocstrings]
            docstring_style: null
            filters: ["!^_"]
            members_order: source
            group_by_category: false
            separate_signature: true
            show_attribute_values: false
            show_bases: false
            show_if_no_docstring: true
            show_labels: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false

nav:
  - index.md
  - Tutorials:
      - tutorial.md
      - first-plugin.md
      - idea-to-paper.md
      - notebooks.md
  - Asking:
      - study.md
      - comparing.md
      - proofs.md
      - hunts.md
      - growth.md
      - experiments.md
      - searches.md
      - methods.md
      - pictures.md
  - Games and concepts:
      - concepts.md
      - hedonic.md
      - variants.md
      - neighbours.md
      - constraints.md
      - paper.md
  - Extending:
      - writing-concepts.md
      - writing-rules.md
      - writing-models.md
      - writing-shortcuts.md
  - Reference:
      - glossary.md
      - commands.md
      - formats.md
      - api.md
      - reference/sbcgame.md
      - reference/results.md
      - reference/modules.md
      - reference/plugins.md
      - performance.md
      - architecture.md
