/** Returns the frames of an error's stack. The message is skipped, because it may quote another stack. */
export function framesOf(error: unknown): string[] {
  const { stack, message } = Object(error) as { stack?: unknown; message?: unknown };
  if (typeof stack !== 'string') return [];
  const start = typeof message === 'string' && stack.includes(message) ? stack.indexOf(message) + message.length : 0;
  return stack.slice(start).match(/(?<=\n +)at .*/g) ?? [];
}
