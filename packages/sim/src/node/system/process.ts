// A machine's `process` object is really the test runner's, so these patches keep the two apart.
import os from 'node:os';
import process from 'node:process';
import { currentProcess, restricted } from '../base/node-process.js';
import { route } from '../base/patch.js';

const UNCAUGHT = ['uncaughtException', 'unhandledRejection'];
const CONSOLE = ['debug', 'dir', 'error', 'info', 'log', 'table', 'trace', 'warn'];
const IPV6_LOOPBACK: os.NetworkInterfaceInfo = {
  address: '::1',
  netmask: 'ffff:ffff:ffff:ffff:ffff:ffff:ffff:ffff',
  family: 'IPv6',
  mac: '00:00:00:00:00:00',
  internal: true,
  cidr: '::1/128',
  scopeid: 0,
};

export function simulateProcess(): void {
  route(process, 'emit', (proc, real, name: string, ...args: unknown[]) => {
    if (name === 'uncaughtExceptionMonitor') return false;
    if (!UNCAUGHT.includes(name)) return real(name, ...args);
    proc.host.uncaught(args[0]);
    return true;
  });
  // Node reports what a microtask throws only after it has left the microtask's context.
  route(globalThis, 'queueMicrotask', (proc, real, task: unknown) =>
    real(typeof task === 'function' ? () => proc.guard(task as () => void) : task),
  );

  // A service's handler for SIGTERM would pile up, and take the runner's signals. SIGWINCH is for process.stdout.
  (process as NodeJS.EventEmitter).on('newListener', (name: string, listener: () => void) => {
    if (name !== 'SIGWINCH') currentProcess()?.onExit(() => process.off(name, listener));
  });

  // A test runner collects output with its own timers and messages, which must stay real.
  for (const name of CONSOLE) {
    const rule = { subject: `code that console.${name} called`, permanent: false };
    route(console, name, (proc, real, ...args: unknown[]) => restricted(proc, rule, () => real(...args)));
  }

  route(os, 'hostname', (proc) => proc.machine.name);
  route(os, 'networkInterfaces', (proc) => ({
    lo: [networkInterface('127.0.0.1', true), { ...IPV6_LOOPBACK }],
    eth0: [networkInterface(proc.machine.ip, false)],
  }));
}

function networkInterface(address: string, internal: boolean): os.NetworkInterfaceInfo {
  return { address, netmask: '255.0.0.0', family: 'IPv4', mac: '00:00:00:00:00:00', internal, cidr: `${address}/8` };
}
