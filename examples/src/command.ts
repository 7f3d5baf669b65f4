// What the examples' command lines have in common.

/** Prints a failure as one line, and makes the process exit with 1 in the end. */
export function fail(error: unknown): void {
  console.error(printable(error instanceof Error ? error.message : String(error)));
  process.exitCode = 1;
}

/** Shows the control characters in a peer's text, which could otherwise drive the terminal. */
export function printable(text: string): string {
  return text.replaceAll('\r\n', '\n').replace(/[^\P{Cc}\n\t]/gu, (control) => encodeURIComponent(control));
}

/** Runs `main` with the process's arguments. `--help` prints `usage` instead. */
export async function command(usage: string, main: (args: string[]) => Promise<void>): Promise<void> {
  const args = process.argv.slice(2);
  if (args[0] === '--help') console.log(usage);
  else await main(args).catch(fail);
}
