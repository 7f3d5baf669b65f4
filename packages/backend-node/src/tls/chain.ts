import type { DetailedPeerCertificate } from 'node:tls';
import { LruCache } from './lru-cache.js';

/** Caches signature checks by the two certificates' fingerprints, because a check costs as much as a handshake. */
const signatures = new LruCache<string, boolean>(1024);

/**
 * Returns the peer's certificate and its verified issuers, in DER. Node links certificates by name alone, so a peer
 * could append an authority that never signed for it, and pass a check that looks for that authority in the chain.
 */
export function peerChain(certificate: DetailedPeerCertificate | null): Uint8Array[] {
  const chain: Uint8Array[] = [];
  const seen = new Set<string>();
  let subject: DetailedPeerCertificate | undefined;
  let next: DetailedPeerCertificate | null | undefined = certificate;
  // A root is its own issuer.
  while (next?.raw && !seen.has(next.fingerprint256) && (!subject || isSigned(subject, next))) {
    subject = next;
    chain.push(subject.raw);
    seen.add(subject.fingerprint256);
    next = subject.issuerCertificate;
  }
  return chain;
}

function isSigned(subject: DetailedPeerCertificate, issuer: DetailedPeerCertificate): boolean {
  const key = subject.fingerprint256 + issuer.fingerprint256;
  const isValid = signatures.get(key) ?? verify(subject.raw, issuer.raw);
  signatures.set(key, isValid);
  return isValid;
}

function verify(subject: Buffer, issuer: Buffer): boolean {
  const { X509Certificate } = process.getBuiltinModule('node:crypto');
  try {
    return new X509Certificate(subject).verify(new X509Certificate(issuer).publicKey);
  } catch {
    // The runtime does not support this type of key.
    return false;
  }
}
