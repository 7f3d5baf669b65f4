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
    # Debian, whose packages .ci/run installs as the peers of the interop tests.
    container: node:20-bookworm
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # The compatibility tests build the first release.
      # The checkout belongs to another user than the container's, and the install tests clone it.
      - run: git config --global --add safe.directory '*'
      - run: .ci/run
