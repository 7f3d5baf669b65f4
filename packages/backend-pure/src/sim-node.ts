/**
 * An alias of `@anyevent/sim/node`, which must be installed too.
 * @module
 */

// The bare import keeps its patches in a bundle that uses no export.
import '@anyevent/sim/node';

export { machineRequire } from '@anyevent/sim/node';
