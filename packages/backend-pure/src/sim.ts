/**
 * An alias of `@anyevent/sim`, which must be installed too.
 * @module
 */

export { explore, type Fault, type Sim, type SimOptions, simulate, type TraceEvent } from '@anyevent/sim';
