name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.x"] # the oldest that we allow, and the newest
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - run: .ci/run

  lowest-versions:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: pip install uv && uv pip install --system --resolution lowest-direct -e ".[dev]"
      - run: pytest -n auto

  other-systems:
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.x"
      - run: pip install -e ".[dev]"
      - run: secretary verify --out out
      - run: secretary regress --solver examples/solver.py:Solver --profile quick
      - run: >-
          pytest -n auto tests/model tests/solvers tests/harness/score_files
          tests/harness/cli/test_portability.py
          tests/harness/regress/test_narrow_solvers.py
        env:
          PYTHONUTF8: "1" # The tests, unlike the product, read files in the default encoding.
