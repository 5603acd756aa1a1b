name: Weekly deep tests

on:
  schedule:
    - cron: "17 3 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  afresh:
    runs-on: ubuntu-latest
    timeout-minutes: 360
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.x"
      - run: make afresh PROFILE=deep

  deep:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.x"
      # Hypothesis tries the failures of earlier runs first.
      - uses: actions/cache/restore@v5
        with:
          path: .hypothesis/examples
          key: hypothesis-${{ github.run_id }}
          restore-keys: hypothesis-
      - run: make deep-test
      - if: always()
        uses: actions/cache/save@v5
        with:
          path: .hypothesis/examples
          key: hypothesis-${{ github.run_id }}
      - if: failure()
        uses: actions/upload-artifact@v7
        with:
          name: counterexamples
          path: |
            .hypothesis/examples
            .secretary
          include-hidden-files: true
