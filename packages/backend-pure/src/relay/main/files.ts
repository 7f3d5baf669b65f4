import { fileHooks as nodeFiles } from '@anyevent/backend-node/internal';
import type { FileHooks } from '@anyevent/core/backend';
import { perform } from './operation.js';
import { Relay } from './relay.js';

/**
 * A descriptor, with the thread that opened it. If that thread dies, its descriptors are closed and their numbers are
 * reused, so a later call must fail instead of going to the next thread.
 */
class RelayFile {
  readonly relay: Relay;
  readonly fd: unknown;

  constructor(relay: Relay, fd: unknown) {
    this.relay = relay;
    this.fd = fd;
  }
}

/** Files, through the relay, because a blocked thread gets no callbacks from node:fs. */
export const fileHooks: FileHooks = {
  resolve: (path, folder) => nodeFiles.resolve(path, folder),

  call({ name, args }, reply): void {
    const relay = args[0] instanceof RelayFile ? args[0].relay : Relay.get();
    perform(relay, 'file.call', { name, args: args.map(toPlainData) }, reply, ({ value }) =>
      name === 'open' ? new RelayFile(relay, value) : value,
    );
  },
};

function toPlainData(argument: unknown): unknown {
  if (argument instanceof RelayFile) return argument.fd;
  // Cloning a view would copy the whole of its buffer.
  const isView = ArrayBuffer.isView(argument) && argument.byteLength < argument.buffer.byteLength;
  return isView ? new Uint8Array(argument as Uint8Array) : argument;
}
