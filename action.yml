name: trc-hooks
description: Predicts whether FDA's gateway would reject the eCTD sequences that a change touches.
branding:
  icon: check-square
  color: blue

inputs:
  path:
    description: The folders to check, one on each line.
    default: .
  scope:
    description: "`changed` checks only the sequences that the change touches. `all` checks the others too."
    default: changed
  base:
    description: The branch or commit to compare with. By default, it is taken from the push or pull request.
    default: ""
  config:
    description: A settings file to use instead of .trc.yaml.
    default: ""
  center:
    description: "The FDA center, `cder` or `cber`. It overrides the settings."
    default: ""
  application-type:
    description: "One of `nda`, `anda`, `bla`, `ind`, `dmf` and `eua`. It overrides the envelope and the settings."
    default: ""
  strict:
    description: "With `true`, the step fails on warnings as well as on errors."
    default: "false"
  final:
    description: "With `true`, it runs the final check, which adds forms, DTDs, datasets and every checksum."
    default: "false"
  junit:
    description: Where to write the JUnit report. By default it goes to the runner's temporary folder.
    default: ""
  json:
    description: Where to write a JSON report.
    default: ""
  sarif:
    description: Where to write a SARIF report.
    default: ""
  html:
    description: Where to write the self-check worksheet.
    default: ""

outputs:
  verdict:
    description: "The predicted verdict: `pass`, `reject`, or `unchecked` if there is no verdict."
    value: ${{ steps.check.outputs.verdict }}
  sequences:
    description: The number of sequences that were judged.
    value: ${{ steps.check.outputs.sequences }}
  errors:
    description: The number of errors.
    value: ${{ steps.check.outputs.errors }}
  warnings:
    description: The number of warnings.
    value: ${{ steps.check.outputs.warnings }}
  unchecked:
    description: The number of things that could not be checked.
    value: ${{ steps.check.outputs.unchecked }}
  junit:
    description: The path of the JUnit report.
    value: ${{ steps.check.outputs.junit }}
  json:
    description: The path of the JSON report, if one was written.
    value: ${{ steps.check.outputs.json }}
  sarif:
    description: The path of the SARIF report, if one was written.
    value: ${{ steps.check.outputs.sarif }}
  html:
    description: The path of the worksheet, if one was written.
    value: ${{ steps.check.outputs.html }}

runs:
  using: composite
  steps:
    - id: check
      shell: bash
      run: '"$TRC_HOOKS_PYTHON" -I "$GITHUB_ACTION_PATH/trc_hooks/cli/action_install.py"'
      env:
        TRC_HOOKS_PYTHON: ${{ runner.os == 'Windows' && 'python' || 'python3' }}
        INPUT_PATH: ${{ inputs.path }}
        INPUT_SCOPE: ${{ inputs.scope }}
        INPUT_BASE: ${{ inputs.base }}
        INPUT_CONFIG: ${{ inputs.config }}
        INPUT_CENTER: ${{ inputs.center }}
        INPUT_APPLICATION_TYPE: ${{ inputs.application-type }}
        INPUT_STRICT: ${{ inputs.strict }}
        INPUT_FINAL: ${{ inputs.final }}
        INPUT_JUNIT: ${{ inputs.junit }}
        INPUT_JSON: ${{ inputs.json }}
        INPUT_SARIF: ${{ inputs.sarif }}
        INPUT_HTML: ${{ inputs.html }}
