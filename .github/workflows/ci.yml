name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  tests:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.10", "3.13", "3.15"]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      - uses: actions/setup-python@e797f83bcb11b83ae66e0230d6156d7c80228e7c # v6.0.0
        with:
          python-version: ${{ matrix.python }}
      - run: python -m pip install -e ".[test,lint]"
      - run: python -m pytest -n auto
      - run: python -m ruff check
      - run: python -m mypy

  action:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      - id: passing
        uses: ./ # zizmor: ignore[self-repository] act runs this job too
        with:
          path: examples/passing
          scope: all
          strict: true
      - id: failing
        uses: ./ # zizmor: ignore[self-repository] act runs this job too
        continue-on-error: true
        with:
          path: examples/failing
          scope: all
      - name: One example passed and the other was rejected
        shell: bash
        env:
          RESULTS: ${{ steps.passing.outputs.verdict }} ${{ steps.failing.outputs.verdict }} ${{ steps.failing.outcome }}
        run: test "$RESULTS" = "pass reject failure"

  build:
    if: github.ref_type == 'tag'
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      - uses: actions/setup-python@e797f83bcb11b83ae66e0230d6156d7c80228e7c # v6.0.0
        with:
          python-version: "3.11"
      - run: bash .ci/release-files "$GITHUB_REF_NAME" --release
      - uses: actions/upload-artifact@043fb46d1a93c77aae656e7c1c64a875d1fc6a0a # v7.0.1
        with:
          name: release
          path: dist/release
          if-no-files-found: error

  download:
    needs: build
    runs-on: windows-latest
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      - uses: actions/setup-python@e797f83bcb11b83ae66e0230d6156d7c80228e7c # v6.0.0
        with:
          python-version: "3.11"
      - uses: actions/download-artifact@3e5f45b2cfb9172054b4087a40e8e0b5a5461e7c # v8.0.1
        with:
          name: release
          path: dist
      - run: python -m pip install -e ".[test]"
      - name: Run the zip
        shell: bash
        run: TRC_HOOKS_DOWNLOAD="dist/trc-hooks-${GITHUB_REF_NAME#v}-windows.zip" python -m pytest tests/windows_download

  release:
    needs: [download, image]
    runs-on: ubuntu-latest
    permissions:
      contents: write # to create the release
    steps:
      - uses: actions/download-artifact@3e5f45b2cfb9172054b4087a40e8e0b5a5461e7c # v8.0.1
        with:
          name: release
          path: dist
      - name: Attach the files
        working-directory: dist
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum --check SHA256SUMS
          gh release create "$GITHUB_REF_NAME" ./* --verify-tag --title "trc-hooks ${GITHUB_REF_NAME#v}" \
            --notes "docs/upgrading.md says what changes for you. SHA256SUMS has the SHA-256 of each file."

  # Needs the repository variables IMAGE (registry/owner/name) and REGISTRY_USER, and the secret REGISTRY_TOKEN.
  image:
    if: github.ref_type == 'tag'
    needs: [tests, action, download]
    runs-on: ubuntu-latest
    environment: release
    env:
      IMAGE: ${{ vars.IMAGE }}
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      - run: docker build --tag "${IMAGE:?set the repository variable IMAGE}:$GITHUB_REF_NAME" .
      - run: docker run --rm --volume "$PWD/examples/passing:/work:ro" "$IMAGE:$GITHUB_REF_NAME"
      - name: Push
        env:
          REGISTRY_USER: ${{ vars.REGISTRY_USER }}
          REGISTRY_TOKEN: ${{ secrets.REGISTRY_TOKEN }}
        run: |
          docker login --username "$REGISTRY_USER" --password-stdin "${IMAGE%%/*}" <<< "$REGISTRY_TOKEN"
          docker push "$IMAGE:$GITHUB_REF_NAME"
