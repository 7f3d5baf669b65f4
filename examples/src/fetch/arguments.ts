import { parseArgs } from 'node:util';

export const USAGE = `Usage: npm start -- [--backend NAME] [--output FOLDER] [URL...]

Fetches the URLs in parallel, and prints each one's status, size and time as it ends.
The URL - stands for those on standard input, one on each line.
With no URL, it starts a few slow services on loopback and fetches those, on each backend.

  --backend NAME   node, uws or pure (default: ANYEVENT_BACKEND, else node)
  --limit N        fetch at most N at a time (default: 100 for each host; with - or --timeout, 100 in all)
  --timeout MS     give up on a URL this long after its turn has come (default: after 30 s of silence)
  --output FOLDER  save each body there, named after the last part of its URL's path
  --help           show this text

Ctrl-C cancels what is under way, and prints how far that got.
The exit code is 0 if every URL gave a response (with --output, a saved one), 130 after Ctrl-C, and else 1.`;

const DEFAULT_LIMIT = 100;

export interface Arguments {
  backend: string | undefined;
  help: boolean;
  limit: number | undefined;
  output: string | undefined;
  timeout: number | undefined;
  urls: string[];
}

/** Throws on an unknown or incomplete option, and on a bad value. */
export function parseArguments(args: string[]): Arguments {
  const { values, positionals: urls } = parseArgs({
    args,
    options: {
      backend: { type: 'string' },
      limit: { type: 'string' },
      output: { type: 'string' },
      timeout: { type: 'string' },
      help: { type: 'boolean', short: 'h' },
    },
    allowPositionals: true,
  });
  if (urls.indexOf('-') !== urls.lastIndexOf('-')) throw new Error('standard input (-) can be read only once');
  if (values.output === '') throw new Error('--output must name a folder');
  const timeout = parseCount('--timeout', values.timeout, 'milliseconds');
  // A list may be of any length, and a time limit must not run while its URL waits for a connection.
  const needsLimit = urls.includes('-') || timeout !== undefined;
  const limit = parseCount('--limit', values.limit, 'URLs') ?? (needsLimit ? DEFAULT_LIMIT : undefined);
  return { backend: values.backend, help: values.help ?? false, limit, output: values.output, timeout, urls };
}

function parseCount(option: string, text: string | undefined, unit: string): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d{1,15}$/.test(text) && Number(text) > 0) return Number(text);
  throw new Error(`${option} must be a whole number of ${unit}, 1 or more, not ${JSON.stringify(text)}`);
}
