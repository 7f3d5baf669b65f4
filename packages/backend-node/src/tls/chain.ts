import type { DetailedPeerCertificate } from 'node:tls';
import { Recent } from './recent.js';

/** Whether a signature holds, by the fingerprints of the two certificates. Checking costs as much as a handshake. */
const signatures = new Recent<string, boolean>(1024);

/**
 * The peer's certificate, and each one that signed the one before, in DER. Node links them by their names alone, so a
 * peer could add an authority that never signed for it, and pass a check that looks for that one in the chain.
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
  const holds = signatures.get(key) ?? verify(subject.raw, issuer.raw);
  signatures.set(key, holds);
  return holds;
}

function verify(subject: Buffer, issuer: Buffer): boolean {
  const { X509Certificate } = process.getBuiltinModule('node:crypto');
  try {
    return new X509Certificate(subject).verify(new X509Certificate(issuer).publicKey);
  } catch {
    // A key of a kind that the host does not know.
    return false;
  }
}
