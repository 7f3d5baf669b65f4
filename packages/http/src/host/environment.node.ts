import { env } from 'node:process';

export function environment(name: string): string | undefined {
  return env[name];
}
