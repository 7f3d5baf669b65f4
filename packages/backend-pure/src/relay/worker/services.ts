import { afterPoll } from '@anyevent/backend-node/internal';
import type { Cancel, Exit, FdHooks, Hooks, ProcessHooks, Reply, Spawned, Stream } from '@anyevent/core/backend';
import type { ServiceName } from '../protocol.js';
import { listenHttp, streamReply } from './http-server.js';
import type { Job } from './job.js';
import { bindUdp, listen, sendUdp } from './sockets.js';
import { createCallbackProxy, openTls, secureStream, storeOptions } from './tls.js';
import { connectWebSocket, dialWebSocket, listenWebSocket, serverRequest } from './websockets.js';

/** The hooks of a backend that has every capability. */
export type AllHooks = { [C in keyof Hooks]-?: NonNullable<Hooks[C]> };

/** Each request is the first argument of the hook that serves it. */
export function createServices(hooks: AllHooks): Record<ServiceName, (request: never, job: Job) => Cancel> {
  return {
    'tcp.connect': (to, job) => hooks.tcp.connect(to, connected(job)),
    'tcp.listen': (at, job) => listen(job, (accept, reply) => hooks.tcp.listen(at, accept, reply)),
    'unix.connect': (to, job) => hooks.unix.connect(to, connected(job)),
    'unix.listen': (at, job) => listen(job, (accept, reply) => hooks.unix.listen(at, accept, reply)),
    'ws.dial': (to, job) => dialWebSocket(hooks['ws-messages'], to, job),
    'ws.connect': (to, job) => connectWebSocket(hooks['ws-messages'], to, job),
    'ws.listen': listenWebSocket,
    'http.listen': (at, job) => listenHttp(hooks['http-server'], serverRequest(at), job),
    'http.stream': (request, job) => void streamReply(request, job),
    'udp.bind': (at, job) => bindUdp(hooks.udp, at, job),
    'udp.send': sendUdp,
    'dns.lookup': (host, job) => hooks.dns.lookup(host, job.reply()),
    'dns.resolve': (query, job) => hooks.dns.resolve(query, job.reply()),
    'dns.reverse': (ip, job) => hooks.dns.reverse(ip, job.reply()),
    'process.spawn': (request, job) => spawn(hooks.process, request, job),
    'loop.poll': (_, job) => void reportAfterPoll(job.reply()),
    'fd.open': (fd, job) => void openFd(hooks.fd, fd, job),
    'file.call': (call, job) => void hooks.file.call(call, job.reply()),
    'tls.options': storeOptions,
    'tls.callbacks': (_, job) => void createCallbackProxy(job),
    'tls.direct': (request, job) => void secureStream(hooks.tls, request, job),
    'tls.open': (request, job) => void openTls(hooks.tls, request, job),
  };
}

/** The extra immediate lets the loop run the turn that forwards the poll's events. */
function reportAfterPoll(reply: Reply<undefined>): void {
  afterPoll(() => setImmediate(() => reply.resolve(undefined)));
}

/** Standard input outlives its stream. It is opened separately, so that the next reader gets the later input. */
function openFd(hooks: FdHooks, fd: number, job: Job): void {
  const stream = hooks.open(fd);
  job.report('opened', job.share(stream, job.id, fd <= 2 ? hooks.open(fd) : stream));
}

function connected(job: Job): Reply<Stream> {
  return job.reply((stream) => job.resolve(undefined, [stream]));
}

function spawn(hooks: ProcessHooks, request: Parameters<ProcessHooks['spawn']>[0], job: Job): Cancel {
  const exited = (exit: Exit): void => {
    if (!request.group) job.finish();
    job.report('exited', exit);
  };
  const groupEnded = (): void => {
    job.finish();
    job.report('groupEnded', undefined);
  };
  // The node backend answers before it reports the exit, so the main thread knows the child by then.
  const started = job.reply((child: Spawned) => {
    job.setEndpoint({ kill: (signal) => child.kill(signal), close: () => child.kill('SIGTERM') });
    job.resolve(child.pid, child.stderr ? [child.stdio, child.stderr] : [child.stdio]);
  });
  return hooks.spawn(request, exited, started, groupEnded);
}
