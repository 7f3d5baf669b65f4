// Command-line helpers that the examples share.

/** Prints a failure as one line, and makes the process exit with code 1. */
export function fail(error: unknown): void {
  console.error(printable(error instanceof Error ? error.message : String(error)));
  process.exitCode = 1;
}

/** Escapes the control characters in a peer's text, which could otherwise control the terminal. */
export function printable(text: string): string {
  return text.replaceAll('\r\n', '\n').replace(/[^\P{Cc}\n\t]/gu, (control) => encodeURIComponent(control));
}

/** Runs `main` with the process's arguments. `--help` prints `usage` instead. */
export async function command(usage: string, main: (args: string[]) => Promise<void>): Promise<void> {
  const args = process.argv.slice(2);
  if (args[0] === '--help') console.log(usage);
  else await main(args).catch(fail);
}
