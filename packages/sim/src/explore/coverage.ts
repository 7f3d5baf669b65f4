/** The variable that names the folder in which each call of `explore` keeps its coverage for `anyevent-sim`. */
export const COVERAGE_FOLDER = 'ANYEVENT_COVERAGE_FOLDER';

/** What a search has covered so far. */
export interface Coverage {
  /** The number of seeds that have passed. */
  seeds: number;
  faults: number;
  virtualTime: number;
  failingSeed?: number;
}
