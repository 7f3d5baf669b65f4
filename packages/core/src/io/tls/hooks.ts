import type { Loop, TlsEvents, TlsHooks, TlsOptions, TlsSession } from '../../runtime/index.js';
import { type Backend, hooksFor } from '../../runtime/index.js';
import { asciiName } from '../address/international.js';
import { checkTlsHonoured } from './options.js';
import { createPeerCheck } from './peer-check.js';

type OpenRequest = Parameters<TlsHooks['open']>[0];

/** Returns the backend's TLS hooks with `checkPeer` added. Throws ENOTSUP if it has none, or would ignore an option. */
export function tlsHooksFor(backend: Backend, options: TlsOptions): TlsHooks {
  const hooks = hooksFor(backend, 'tls');
  const { identities, ciphers, crl, resume, checkPeer } = options;
  checkTlsHonoured(backend, hooks.open, { identities, ciphers, crl, resume });
  return {
    open({ peerName, ...rest }, events): TlsSession {
      const request = { ...rest, peerName: peerName && asciiName(peerName) };
      return checkPeer ? openChecked(backend.loop, hooks, request, events) : hooks.open(request, events);
    },
  };
}

/** Delays `secure` and all later events until `checkPeer` accepts the peer. Nothing is encrypted before `secure`. */
function openChecked(loop: Loop, hooks: TlsHooks, request: OpenRequest, events: TlsEvents): TlsSession {
  let destroyed = false;
  let held: (() => void)[] | undefined;
  const check = createPeerCheck(loop, request.role, () => (destroyed ? undefined : request.options));
  const inOrder =
    <Args extends unknown[]>(event: (...args: Args) => void) =>
    (...args: Args): void => {
      if (held) held.push(() => event(...args));
      else event(...args);
    };
  const release = (): void => {
    // An event can cause more events, which are appended to the list.
    for (const event of held ?? []) if (!destroyed) event();
    held = undefined;
  };
  const session = hooks.open(request, {
    secure(info): void {
      held = [() => events.secure(info)];
      check(info, { resolve: release, reject: (reason) => destroyed || events.failed(reason) });
    },
    cipherText: inOrder(events.cipherText),
    plainText: inOrder(events.plainText),
    closeNotify: inOrder(events.closeNotify),
    decrypted: inOrder(events.decrypted),
    encrypted: inOrder(events.encrypted),
    failed: inOrder(events.failed),
  });
  return {
    decrypt: (bytes) => session.decrypt(bytes),
    encrypt: (bytes) => session.encrypt(bytes),
    end: () => session.end(),
    destroy(): void {
      destroyed = true;
      session.destroy();
    },
  };
}
