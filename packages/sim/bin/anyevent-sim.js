#!/usr/bin/env node
// Package managers link a command only if its file exists, and in a checkout they install before the build.
const command = new URL('../dist/command/main.js', import.meta.url);

if (process.getBuiltinModule('node:fs').existsSync(command)) {
  await import(command.href);
} else {
  console.error('anyevent-sim: this checkout is not built yet: run "npm run build" in its root');
  process.exitCode = 2;
}
