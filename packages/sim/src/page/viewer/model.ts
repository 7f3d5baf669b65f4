// This folder runs in the page, into which its functions are copied as text. So each may use only its own arguments and
// the browser's globals, and the files share nothing but types.

/** One line of the diagram. It is a tuple, as a page may hold a great many. */
export type Row = [
  at: number,
  /** An event's kind, an outage's, 'recover' or 'failure'. */
  kind: string,
  /** The lane where it happens or starts, and the one where it ends. */
  from: number,
  to: number,
  label: string,
  /** A payload, a note, or what a fault does. */
  text: string,
  /** Only traffic has the rest. A datagram's connection is 0. */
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
  readonly bands: readonly Band[];
  /** The time at which the overview ends. */
  readonly end: number;
}

/** Makes the elements of the diagram. `position` counts lines from the top. */
export interface Painter {
  row(row: Row, position: number): HTMLElement;
  band(band: Pick<Band, 'kind' | 'from' | 'to'>, position: number, lines: number): HTMLElement;
}
