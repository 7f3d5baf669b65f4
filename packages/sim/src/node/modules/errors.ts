/** Makes an error with one of the codes that Node's own loader uses. */
export function loaderError(code: string, message: string, Type: ErrorConstructor = Error): Error {
  return Object.assign(new Type(message), { code });
}

/** Makes a SyntaxError whose message names the place, because the stack shows only the loader. */
export function syntaxError(message: string, filename: string, line: number | string | undefined): SyntaxError {
  return new SyntaxError(`${message} (${filename}${line === undefined ? '' : `:${line}`})`);
}

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return codes.includes(Object(error).code);
}
