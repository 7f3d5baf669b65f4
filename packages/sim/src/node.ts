/**
 * Importing this module makes Node's own sockets, timers and clocks part of every simulation, so that ordinary npm
 * packages run on simulated machines. See docs/simulation/testing.md.
 * @module
 */

/// <reference lib="esnext.disposable" preserve="true" />

// Makes Node itself part of every simulation. Each patch asks which machine is calling, and leaves other callers alone.
//   base       the private API, the simulated process with its event loop phases, and the patching helpers
//   time       timers, immediates and clocks
//   net        TCP, UDP and DNS over the machine's kernel. Node's own sockets, parser and OpenSSL run on top
//   http       the process-wide state of node:http and fetch, and their uses of the real clock
//   pool       the thread pool's jobs
//   fs         volumes, below node:fs
//   isolation  keeps a machine's callbacks on that machine, and guards the real network against those that leave it
//   system     randomness, the process, garbage collection, and what is refused
//   modules    the loader, which gives each process its own copies of modules
//   program    a spawned program's own process object, globals, standard streams, signals and exit

import { protocolHooks } from '@anyevent/backend-node/internal';
import { installed } from './machine/extension.js';
import { NodeProcess } from './node/base/node-process.js';
import { restorePatches } from './node/base/patch.js';
import { simulateTaskQueues } from './node/base/task-queues.js';
import { simulateVolumes } from './node/fs/binding.js';
import { mountVolumes, simulateTemporaryFolder } from './node/fs/sim-disk.js';
import { simulateAgents } from './node/http/agents.js';
import { simulateDateHeader } from './node/http/date-header.js';
import { installDispatchers } from './node/http/dispatchers.js';
import { simulateHttp2 } from './node/http/http2.js';
import { simulateParsers } from './node/http/parsers.js';
import { bindCallbacks } from './node/isolation/callbacks.js';
import { guardRealNetwork } from './node/isolation/guard.js';
import { bindListeners } from './node/isolation/listeners.js';
import { simulateDns } from './node/net/dns.js';
import { withSharedPorts } from './node/net/shared-ports.js';
import { simulateTcp } from './node/net/tcp.js';
import { simulateUdp } from './node/net/udp.js';
import { trackJobs } from './node/pool/abandoned.js';
import { simulateCryptoJobs } from './node/pool/crypto.js';
import { machineFileHooks } from './node/pool/file-hooks.js';
import { simulateFileJobs } from './node/pool/files.js';
import { simulateWasm, waitForWasm } from './node/pool/wasm.js';
import { simulateZlib } from './node/pool/zlib.js';
import { attachProgram, resolvePath, simulatePrograms } from './node/program/programs.js';
import { checkSignal } from './node/program/signals.js';
import { simulateGarbageCollection } from './node/system/garbage.js';
import { simulateProcess } from './node/system/process.js';
import { seedRandomness, simulateRandomness } from './node/system/randomness.js';
import { refuseUnsupported } from './node/system/refusals.js';
import { simulateClocks } from './node/time/clocks.js';
import { simulateImmediates } from './node/time/immediates.js';
import { simulateTimeouts } from './node/time/timeouts.js';
import { simulateTimestamps } from './node/time/timestamps.js';

export { machineRequire } from './node/modules/machine-require.js';

simulateTaskQueues();
simulateTimeouts();
simulateImmediates();
simulateClocks();
simulateTimestamps();
simulateTcp();
simulateUdp();
simulateDns();
simulateAgents();
simulateParsers();
simulateDateHeader();
simulateHttp2();
simulateFileJobs();
simulateVolumes();
simulateTemporaryFolder();
simulateCryptoJobs();
simulateZlib();
simulateWasm();
simulateRandomness();
// This comes first because simulateProcess wraps `process.emit` too.
bindListeners();
bindCallbacks();
simulateProcess();
simulateGarbageCollection();
refuseUnsupported();
guardRealNetwork();
simulatePrograms();
restorePatches();

installed.extension = {
  seedNote: `The seed holds for Node ${process.versions.node.split('.')[0]}.`,
  resolvePath,
  checkSignal,
  mount: mountVolumes,
  begin(host, { loop, rng, run }): NodeProcess {
    restorePatches();
    // The hooks are the node backend's own, which run over the machine's sockets and node:fs here.
    const hooks = { ...withSharedPorts(protocolHooks(loop)), file: machineFileHooks(() => proc) };
    const proc: NodeProcess = new NodeProcess(host, run, hooks);
    seedRandomness(proc, rng);
    trackJobs(proc);
    installDispatchers(proc);
    waitForWasm(proc);
    attachProgram(proc);
    return proc;
  },
};
