// This folder runs in the page, into which its functions are copied as text. So each function may use only its own
// arguments and the browser's globals, and the files share nothing but types.

/** One line of the diagram. It is a tuple because a page may hold very many. */
export type Row = [
  at: number,
  /** The kind of an event or outage, or 'recover' or 'failure'. */
  kind: string,
  /** The lane where it happens or starts, and the one where it ends. */
  from: number,
  to: number,
  label: string,
  /** One line: a message's summary, a log line, a note, or what a fault does. */
  text: string,
  /** The longer text that is shown when the row is selected, or ''. */
  detail: string,
  /** Only traffic has the remaining members. A datagram's connection is 0. */
  connection?: number,
  fromPort?: number,
  toPort?: number,
];

/** An outage, over a range of rows. */
export interface Band {
  readonly kind: string;
  readonly from: number;
  readonly to: number;
  readonly first: number;
  last: number;
}

export interface Model {
  readonly machines: readonly string[];
  readonly rows: readonly Row[];
  /** The indexes of the rows at which a fault begins. */
  readonly faults: readonly number[];
  /** The indexes of the rows that are hidden unless handshakes are shown. */
  readonly routine: readonly number[];
  /** The ids from the failure's message, which are highlighted in the rows. */
  readonly identifiers: readonly string[];
  readonly bands: readonly Band[];
  /** A sentence for each kind of data that was dropped to bound memory. */
  readonly omissions: readonly string[];
  /** The time at which the overview ends. */
  readonly end: number;
}

/** Makes the elements of the diagram. `position` counts lines from the top. */
export interface Painter {
  /** `gap` is the time since the row above. */
  row(row: Row, position: number, gap: number): HTMLElement;
  /** Returns the heading and the text for a selected row. */
  details(row: Row): HTMLElement[];
  band(band: Pick<Band, 'kind' | 'from' | 'to'>, position: number, lines: number): HTMLElement;
}
