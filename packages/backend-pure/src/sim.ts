// This path is an alias of @anyevent/sim, which is an optional peer dependency.
export { explore, type Fault, type Sim, type SimOptions, simulate, type TraceEvent } from '@anyevent/sim';
