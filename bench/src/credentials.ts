import { execFileSync } from 'node:child_process';

/** A key and its self-signed certificate, in one PEM text. */
export function credentials(): string {
  const args = '-x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=localhost -keyout - -out -';
  return execFileSync('openssl', ['req', ...args.split(' ')], { encoding: 'utf8', stdio: 'pipe' });
}
