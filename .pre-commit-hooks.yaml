# always_run: pre-commit passes no deleted file, and would skip a hook that gets none.
# files: only backbones, so that --all-files fits one process. The hook asks git for the rest.
# verbose: a warning on a passing commit would otherwise be hidden.
- id: trc-check
  name: FDA technical rejection criteria
  description: All rules, on the eCTD sequences that the change touches.
  entry: trc-hooks hook
  language: python
  files: (^|/)(index|submissionunit)\.xml$
  always_run: true
  require_serial: true
  verbose: true
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  minimum_pre_commit_version: "3.2.0"
- id: trc-stf
  name: FDA study tagging files (1789, 1735)
  description: Files left out of an STF, wrong file-tags and broken STFs.
  entry: trc-hooks hook --select 1789,1735,stf
  language: python
  files: (^|/)(index|submissionunit)\.xml$
  always_run: true
  require_serial: true
  verbose: true
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  minimum_pre_commit_version: "3.2.0"
- id: trc-ts
  name: FDA trial summaries (1734, 1738)
  description: Each study's ts.xpt, with its id and start date.
  entry: trc-hooks hook --select 1734,1738
  language: python
  files: (^|/)(index|submissionunit)\.xml$
  always_run: true
  require_serial: true
  verbose: true
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  minimum_pre_commit_version: "3.2.0"
- id: trc-check-all
  name: FDA technical rejection criteria, every sequence
  description: All rules on every sequence, changed or not.
  entry: trc-hooks hook --all
  language: python
  pass_filenames: false
  always_run: true
  verbose: true
  stages: [manual]
  minimum_pre_commit_version: "3.2.0"
- id: trc-final
  name: FDA final check before sending
  description: Every rule, with forms, DTDs, dataset headers and all checksums, on each sequence that FDA does not have.
  entry: trc-hooks hook --all --final
  language: python
  pass_filenames: false
  always_run: true
  verbose: true
  stages: [manual]
  minimum_pre_commit_version: "3.2.0"
