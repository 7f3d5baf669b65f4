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
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        step: [lint, docs, unit, slow, interop, install, compatibility, runtimes]
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # The compatibility tests build the earlier releases.
      # The checkout belongs to another user than the container's, and the install tests clone it.
      - run: git config --global --add safe.directory '*'
      # .ci/run uses it to install a second version of PostgreSQL, and Valkey.
      - uses: mamba-org/setup-micromamba@v2
        if: matrix.step == 'interop'
        with:
          micromamba-binary-path: /usr/local/bin/micromamba
          init-shell: none
      - run: .ci/run ${{ matrix.step }}

  # The tests above use a repackaged uWebSockets.js from npm. This job uses the official releases, which are on GitHub.
  uws:
    # Recent releases need glibc 2.38.
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    strategy:
      fail-fast: false
      matrix:
        include:
          - { node: 20, tag: v20.51.0 }
          - { node: 20, tag: v20.66.0 }
          - { node: 22, tag: v20.72.0 }
          - { node: 24, tag: v20.72.0 }
          - { node: 26, tag: v20.72.0 }
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
      - run: npm run build
      - name: Replace the development copy of uWS
        run: |
          rm -rf node_modules/uWebSockets.js node_modules/.pnpm/node_modules/uWebSockets.js
          git clone --depth 1 --branch ${{ matrix.tag }} https://github.com/uNetworking/uWebSockets.js node_modules/uWebSockets.js
      - run: node packages/conformance/bin/anyevent-conformance.js ./packages/backend-uws/dist/node/index.js
      - run: npx vitest run --project unit --project slow packages/backend-uws
