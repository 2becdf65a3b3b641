# always_run: pre-commit passes no deleted file, and would skip a hook that gets none.
# files: only backbones, so that --all-files fits one process. The hook asks git for the rest.
# verbose: a warning on a passing commit would otherwise be hidden.
- id: trc-check
  name: FDA technical rejection criteria
  description: Checks the eCTD sequences that the change touches.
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
  description: Checks only for files that are left out of an STF, wrong file-tags and broken STFs.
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
  description: Checks only that each study has a ts.xpt with its id and start date.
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
  description: Checks the sequences whether or not they have changed.
  entry: trc-hooks hook --all
  language: python
  pass_filenames: false
  always_run: true
  verbose: true
  stages: [manual]
  minimum_pre_commit_version: "3.2.0"
- id: trc-final
  name: FDA final check before sending
  description: Runs the final check on each sequence that is not marked as sent.
  entry: trc-hooks hook --all --final
  language: python
  pass_filenames: false
  always_run: true
  verbose: true
  stages: [manual]
  minimum_pre_commit_version: "3.2.0"
