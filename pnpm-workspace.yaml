packages:
  - packages/*
  - bench
  - examples
  - site
  - test
  - tools

linkWorkspacePackages: true
autoInstallPeers: false

# The root's file: dependencies let npm install from a git URL. pnpm would copy them, so link them here.
overrides:
  "@anyevent/backend-node": link:packages/backend-node
  "@anyevent/backend-pure": link:packages/backend-pure
  "@anyevent/backend-uws": link:packages/backend-uws
  "@anyevent/cbor": link:packages/cbor
  "@anyevent/conformance": link:packages/conformance
  "@anyevent/core": link:packages/core
  "@anyevent/http": link:packages/http
  "@anyevent/sim": link:packages/sim

# To install from a git URL, npm first installs all that the root's package.json lists. So that lists only the compiler
# and the bundler, and the other tools, some 300 MB, come from tools/package.json.
publicHoistPattern:
  - "@biomejs/biome"
  - "@hono/node-server"
  - cbor-x
  - esbuild
  - fast-check
  - hono
  - tough-cookie
  - uWebSockets.js
  - vitest

ignoredBuiltDependencies:
  - cbor-extract
  - cpu-features
  - esbuild
  - ssh2
