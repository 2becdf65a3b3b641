# Include this file, and set TRC_HOOKS_IMAGE to your build of the Dockerfile. See docs/gitlab.md.
trc-hooks:
  image: $TRC_HOOKS_IMAGE
  rules:
    # Every kind of pipeline: a job without rules is left out of those for merge requests.
    - if: $CI_PIPELINE_SOURCE
  variables:
    GIT_LFS_SKIP_SMUDGE: "1" # the check fetches the few files that it reads
  # The pipeline's defaults are written for other images.
  before_script: []
  after_script: []
  cache: []
  services: []
  script:
    - >-
      trc-hooks check --ci
      $(echo "${TRC_HOOKS_FINAL:-}" | grep -qixE ' *(false|no|n|off|0)? *' || echo --final)
      --junit trc-reports/junit.xml
      --codequality trc-reports/codequality.json
      --html trc-reports/worksheet.html
      -- "${TRC_HOOKS_PATH:-.}"
  artifacts:
    when: always
    paths:
      - trc-reports/
    reports:
      junit: trc-reports/junit.xml
      codequality: trc-reports/codequality.json
