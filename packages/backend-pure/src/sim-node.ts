// This path is an alias of @anyevent/sim/node. The bare import keeps its patches in a bundle that uses no export.
import '@anyevent/sim/node';

export { machineRequire } from '@anyevent/sim/node';
