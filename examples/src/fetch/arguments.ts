import { parseArgs } from 'node:util';

export const USAGE = `Usage: npm start -- [--backend NAME] [URL...]

Fetches the URLs in parallel, and prints each one's status, size and time as it ends.
With no URL, it starts a few slow services on loopback and fetches those, on each backend.

  --backend NAME  node, uws or pure (default: ANYEVENT_BACKEND, else node)
  --help          show this text`;

export interface Arguments {
  backend: string | undefined;
  help: boolean;
  urls: string[];
}

/** Throws on an unknown or incomplete option. */
export function parseArguments(args: string[]): Arguments {
  const { values, positionals } = parseArgs({
    args,
    options: { backend: { type: 'string' }, help: { type: 'boolean', short: 'h' } },
    allowPositionals: true,
  });
  return { backend: values.backend, help: values.help ?? false, urls: positionals };
}
