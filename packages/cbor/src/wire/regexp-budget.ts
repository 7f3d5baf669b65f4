const MAX_CHARACTERS = 100_000;
const MAX_PROPERTIES = 100;

/** Limits the RegExps of one item. The engine parses each at once, and uses up to 1 MB for one property escape. */
export class RegExpBudget {
  private characters = 0;
  private properties = 0;

  /** Counts `source` against the limits, and throws a RangeError if it exceeds them. */
  spend(source: string): void {
    this.characters += source.length;
    if (this.characters > MAX_CHARACTERS) throw tooMany(`${MAX_CHARACTERS} characters`);
    this.properties += source.match(/\\p\{/gi)?.length ?? 0;
    if (this.properties > MAX_PROPERTIES) throw tooMany(`${MAX_PROPERTIES} \\p{…} escapes`);
  }
}

function tooMany(what: string): RangeError {
  return new RangeError(`the RegExps of one value have more than ${what}`);
}
