import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import type { Lifeline } from '@anyevent/backend-node/internal';
import type { LinkEnds } from '../link/link.js';
import { PROTOCOL_VERSION } from '../protocol.js';

/** The relay thread's `workerData`. */
export interface ThreadData extends Lifeline {
  version: number;
  entry: string;
  link: LinkEnds;
}

/** The bootstrap is a string instead of a file, so that it can report an entry file that fails to load. */
const BOOTSTRAP = `
  import('node:worker_threads').then(({ workerData: { entry, lifeline, started } }) => {
    Atomics.store(started, 0, 1);
    const die = (error) => {
      lifeline.postMessage(String(error?.stack ?? error));
      process.exit(1);
    };
    process.on('uncaughtException', die);
    process.on('exit', (code) => lifeline.postMessage('it exited with code ' + code));
    import(entry).catch(die);
  });
`;

/** The flags that restrict the process or shape its connections. The rest are about the application's own code. */
const INHERITED_FLAG = /^--((experimental-)?permission$|allow-|preserve-symlinks$|tls-m(in|ax)-v|dns-result-order=)/;

export function launch(data: Pick<ThreadData, 'link' | 'lifeline' | 'started'>): Worker {
  const { NODE_OPTIONS = '', ...env } = process.env;
  const { incoming, outgoing } = data.link;
  return new Worker(BOOTSTRAP, {
    eval: true,
    name: 'anyevent relay',
    workerData: { ...data, version: PROTOCOL_VERSION, entry: findEntry() } satisfies ThreadData,
    transferList: [incoming.port, incoming.wakePort, outgoing.port, outgoing.wakePort, data.lifeline],
    execArgv: [...NODE_OPTIONS.split(' '), ...process.execArgv].filter((flag) => INHERITED_FLAG.test(flag)),
    env,
    // The thread closes descriptors that the main thread opened, which Node would otherwise warn about.
    trackUnmanagedFds: false,
  });
}

/** Resolves the entry by the package's name, because in a bundle this file is no longer next to it. */
function findEntry(): string {
  try {
    const manifest = createRequire(import.meta.url ?? __filename).resolve('@anyevent/backend-pure/package.json');
    return new URL('dist/node/relay.js', pathToFileURL(manifest)).href;
  } catch (cause) {
    throw new Error(
      'its code cannot be part of a bundle, so install @anyevent/backend-pure where the bundle can resolve it',
      { cause },
    );
  }
}
