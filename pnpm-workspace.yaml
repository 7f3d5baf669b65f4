packages:
  - packages/*
  - bench
  - examples
  - test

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

ignoredBuiltDependencies:
  - cbor-extract
  - esbuild
