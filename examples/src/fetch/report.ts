import { AnyEventError } from '@anyevent/core';

const milliseconds = (ms: number): string => `${Math.round(ms)} ms`;

/** Arguments and peers' messages can hold line ends and a terminal's control codes. */
const oneLine = (text: string): string => text.replace(/\s*\p{Cc}[\s\p{Cc}]*/gu, ' ');

export function printResult(url: string, { status, size }: { status: number; size: number }, ms: number): void {
  console.log(`${status} ${String(size).padStart(10)} bytes ${milliseconds(ms).padStart(9)}  ${oneLine(url)}`);
}

export function printTotal(total: number, sum: number): void {
  console.log(`total ${milliseconds(total)}, sum ${milliseconds(sum)}`);
}

export function describe(error: unknown): string {
  const { message } = error as Error;
  return oneLine(
    error instanceof AnyEventError && !message.includes(error.code) ? `${message} (${error.code})` : message,
  );
}

export function printFailure(error: unknown, url?: string): void {
  console.error(`error: ${url === undefined ? '' : `${oneLine(url)}: `}${describe(error)}`);
}
