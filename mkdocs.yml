# "mkdocs serve" shows the manual in a browser, and "mkdocs build" writes it to build/site.
site_name: Tenon
docs_dir: doc
site_dir: build/site
strict: true
use_directory_urls: false
hooks: [.ci/manual.py]
theme:
  name: readthedocs
  # It would be fetched from the network.
  highlightjs: false
extra_css: [site.css]
nav:
  - Contents: index.md
  - Tutorials:
      - A first model: first_model.md
      - A steel hall: hall.md
      - A bracket from CAD: bracket.md
  - How to:
      - Come from another program: coming_from.md
      - Import a model: saf.md
      - Start from an example: gallery.md
      - Describe a frame: models.md
      - Give sections and materials: sections.md
      - Support, join and load it: joints.md
      - Let joints slide along members: sliding.md
      - Add bars, foundations and stops: one_way.md
      - Heat or pretension members: temperature.md
      - Add a solid part: solids.md
      - Combine load cases: load_cases.md
      - Check a model: checks.md
      - Find deflections and buckling loads: analyses.md
      - Find frequencies and motions: dynamics.md
      - Find collapse loads: plasticity.md
      - Run, stop and resume: running.md
      - Look at the results: report.md
      - Script it in Python: python.md
      - Extend it in C++: extending.md
  - Reference:
      - Parameters: parameters.prm.md
      - Conventions: conventions.md
      - Results: results.md
      - Known limits: limits.md
      - The method: method.md
      - Verification: verification.md
      - The paper's examples: paper.md
      - Performance: performance.md
      - Architecture: architecture.md
