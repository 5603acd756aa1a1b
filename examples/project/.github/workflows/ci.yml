name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      # Set this repository variable to the OWNER/NAME from which you cloned batch-secretary.
      - uses: actions/checkout@v6
        with:
          repository: ${{ vars.BATCH_SECRETARY_REPOSITORY }}
          path: .batch-secretary
      - uses: actions/setup-python@v6
        with:
          python-version: "3.x"
      - run: pip install ./.batch-secretary pytest pytest-benchmark
      - run: pytest
      - if: failure()
        uses: actions/upload-artifact@v7
        with:
          name: counterexamples
          path: .secretary
          include-hidden-files: true
