// Runs the released conformance checks on the backend that a module makes, and prints those that fail.
import { runConformance } from './packages/conformance/dist/index.js';

const [specifier, name] = process.argv.slice(2);
const { passed, failed } = await runConformance((await import(specifier))[name]);
const failures = Object.fromEntries(failed.map(({ name, error }) => [name, String(error)]));
console.log(JSON.stringify({ passed: passed.length, failures }));
