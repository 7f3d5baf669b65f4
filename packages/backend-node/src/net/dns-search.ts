// Search domains, as resolv.conf(5) defines them. The system applies them to address look-ups, but Node's Resolver does not.
import { readFileSync } from 'node:fs';
import type { Cancel, Reply } from '@anyevent/core/backend';

const MAX_NDOTS = 15;

/** After these errors the next name is tried. Any other means that the name servers cannot be used. */
const TRY_NEXT = new Set(['ENOTFOUND', 'ESERVFAIL', 'EREFUSED', 'EBADNAME']);

interface SearchSettings {
  domains: string[];
  options: string[];
}

/** Queries each completion of `name` in turn, and replies with the first records found, or else the last result. */
export function searchRecords<T>(
  name: string,
  query: (name: string, reply: Reply<T[]>) => Cancel,
  reply: Reply<T[]>,
): Cancel {
  const names = completions(name, systemSettings());
  let cancel: Cancel;
  const tryNext = (): void => {
    cancel = query(names.shift() as string, {
      resolve: (records) => (records.length === 0 && names.length > 0 ? tryNext() : reply.resolve(records)),
      reject: (error) =>
        names.length > 0 && TRY_NEXT.has((error as { code: string }).code) ? tryNext() : reply.reject(error),
    });
  };
  tryNext();
  return () => {
    names.length = 0;
    cancel?.();
  };
}

/** The names to try, in order. There is at least one. */
function completions(name: string, { domains, options }: SearchSettings): string[] {
  if (name.endsWith('.')) return [name];
  // Labels such as `_imap._tcp` are not counted, so that a host's records are searched in the order of its addresses.
  const dots = name.replace(/^(_[^.]*\.)+/, '').split('.').length - 1;
  const ndots = Number(options.findLast((option) => /^ndots:\d+$/.test(option))?.slice('ndots:'.length) ?? 1);
  const completed = domains.map((domain) => `${name}.${domain.replace(/^\./, '')}`.replace(/\.$/, ''));
  if (dots === 0 && completed.length > 0 && options.includes('no-tld-query')) return completed;
  return [...new Set(dots >= Math.min(ndots, MAX_NDOTS) ? [name, ...completed] : [...completed, name])];
}

/** The file is read for each query, because the system's resolver also follows changes to it. */
function systemSettings(): SearchSettings {
  const { LOCALDOMAIN, RES_OPTIONS = '' } = process.env;
  let domains: string[] | undefined;
  const options: string[] = [];
  for (const line of readConfiguration().split('\n')) {
    const [keyword, ...values] = words(line.replace(/[#;].*/, ''));
    if (values.length === 0) continue;
    if (keyword === 'search') domains = values;
    else if (keyword === 'domain') domains = values.slice(0, 1);
    else if (keyword === 'options') options.push(...values);
  }
  return {
    domains: LOCALDOMAIN === undefined ? (domains ?? ownDomain()) : words(LOCALDOMAIN),
    options: [...options, ...words(RES_OPTIONS)],
  };
}

function readConfiguration(): string {
  try {
    return readFileSync('/etc/resolv.conf', 'utf8');
  } catch {
    // The system's resolver also uses its defaults when it cannot read the file.
    return '';
  }
}

/** The default search list: the part of this host's name after its first dot, if it has one. */
function ownDomain(): string[] {
  const hostname = process.getBuiltinModule('node:os').hostname();
  return hostname.includes('.') ? [hostname.slice(hostname.indexOf('.') + 1)] : [];
}

function words(text: string): string[] {
  return text.match(/\S+/g) ?? [];
}
