// The rules about a process's life and death, which no check can see from inside that process.
// Each is a program with core as `ae`, and how it must end. One that is wrongly kept alive hangs, and so fails.
import { expect } from 'vitest';

const prints = (stdout) => ({ code: 0, stdout: `${stdout}\n`, stderr: '' });

/** The host calls back later, but only if something else keeps the process alive until then. */
const STILL_ALIVE = `const stillAlive = () => new Promise((resolve) => setTimeout(resolve, 40).unref());`;

const TCP_PAIR = `
  const accepted = ae.condvar();
  const server = await ae.tcpServer({}, (stream) => accepted.send(stream));
  const [near, far] = [await ae.tcpConnect(server.address), await accepted];
  server.stop();`;

const EACH_WATCHER = `
  ${TCP_PAIR}
  const cat = await ae.spawn(['cat']);
  const nothing = () => {};
  const starters = [
    () => ae.timer(3_600_000, nothing),
    () => ae.timer(1, nothing, { interval: 1 }),
    () => ae.idle(nothing),
    () => ae.io(near, 'r', nothing),
    () => ae.io(far, 'w', nothing),
    () => ae.io(cat.stdio, 'r', nothing),
    () => ae.child(cat, nothing),
    () => ae.signal('SIGUSR2', nothing),
    () => ae.tcpServer({}, nothing),
    () => ae.udpSocket({}, nothing),
  ];`;

export const lifetimes = [
  {
    rule: 'each kind of watcher keeps the process alive until it stops; a stream or child that nobody watches does not',
    source: `${STILL_ALIVE} ${EACH_WATCHER}
      for (const start of starters) {
        const watcher = (await start()).unref().ref();
        await stillAlive();
        watcher.stop();
      }
      console.log('done');`,
    ends: prints('done'),
  },
  {
    rule: 'no unreferenced watcher keeps the process alive, nor does a deadline',
    source: `${EACH_WATCHER}
      for (const start of starters) (await start()).unref();
      ae.deadline(3_600_000);
      new ae.Handle({ stream: near, timeout: 3_600_000, onRead: nothing }).unref();
      console.log('done');`,
    ends: prints('done'),
  },
  {
    rule: 'an HTTP server keeps the process alive until it has stopped, and its last reply has left',
    source: `${STILL_ALIVE}
      const begun = ae.condvar();
      const server = await ae.httpServer({}, async () => {
        begun.send();
        await stillAlive();
        console.log('done');
        return {};
      });
      await stillAlive();
      (await ae.tcpConnect(server.address)).write(Buffer.from('GET / HTTP/1.1\\r\\nHost: a\\r\\n\\r\\n'));
      await begun;
      server.stop();`,
    ends: prints('done'),
  },
  {
    rule: 'a WebSocket server keeps the process alive until it stops',
    source: `${STILL_ALIVE}
      const server = await ae.wsServer({}, () => {});
      await stillAlive();
      server.stop();
      console.log('done');`,
    ends: prints('done'),
  },
  {
    rule: 'an unreferenced WebSocket server does not, nor do its streams',
    // uWS has no way to unref a socket, as the docs say.
    except: 'uws',
    source: `
      const { address } = (await ae.wsServer({}, () => {})).unref();
      await ae.wsConnect('ws://127.0.0.1:' + address.port);
      console.log('done');`,
    ends: prints('done'),
  },
  {
    rule: 'a pending one-shot operation keeps the process alive',
    source: `
      ae.lookup('localhost').cb(() => ae.runCommand(['sleep', '0.05']).cb((run) => console.log('exit', run.recv().code)));`,
    ends: prints('exit 0'),
  },
  {
    rule: 'unsent bytes keep the process alive, and none is lost at a natural exit',
    source: `
      const counter = await ae.spawn(['sh', '-c', 'sleep 0.1; wc -c >&2']);
      const handle = new ae.Handle({ stream: counter.stdio }).unref();
      handle.pushWrite(new Uint8Array(3_000_000));`,
    ends: { code: 0, stderr: expect.stringMatching(/^\s*3000000\n$/) },
  },
  {
    rule: 'a waiting loop uses no CPU',
    // Start-up work on other threads may still be going on, so it has several tries at a quiet period.
    source: `${TCP_PAIR}
      const watchers = [ae.io(near, 'r', () => {}), ae.timer(2 ** 40, () => {}), await ae.wsServer({}, () => {})];
      async function isQuiet(wait) {
        for (let tries = 0; tries < 20; tries++) {
          const before = process.cpuUsage();
          await wait(ae.sleep(200));
          const { user, system } = process.cpuUsage(before);
          if (user + system <= 10_000) return true;
        }
        return false;
      }
      const blocks = ae.currentBackend().capabilities.has('blocking');
      console.log(await isQuiet((future) => future), !blocks || (await isQuiet((future) => future.recv())));
      for (const watcher of watchers) watcher.stop();`,
    ends: prints('true true'),
  },
  {
    rule: "what a callback throws takes the host's uncaught path, and ends the process by default",
    source: `ae.timer(1, () => { throw new Error('thrown on purpose'); }); ae.timer(3_600_000, () => {});`,
    ends: { code: 1, stderr: expect.stringContaining('thrown on purpose') },
  },
  {
    rule: "with the host's handler set, other due callbacks still run and the loop stays sound",
    source: `
      const seen = [];
      process.on('uncaughtException', (error) => seen.push(error.message));
      ae.timer(0, () => { throw new Error('caught'); });
      ae.timer(0, () => seen.push('due'));
      await ae.sleep(0);
      await ae.sleep(5);
      console.log(seen.sort().join());`,
    ends: prints('caught,due'),
  },
  {
    rule: 'when onAccept throws, that is logged, that stream is closed, and the process lives',
    source: `
      const server = await ae.tcpServer({}, () => { throw new Error('thrown on purpose'); });
      const handle = new ae.Handle({ connect: server.address });
      console.log((await handle.read(ae.rest())).length);
      server.stop();`,
    ends: { code: 0, stdout: '0\n', stderr: expect.stringMatching(/onAccept failed.*thrown on purpose/) },
  },
  {
    rule: "when the last signal watcher stops, the signal's default action is back",
    source: `
      const caught = ae.condvar();
      const watchers = [ae.signal('SIGTERM', () => {}), ae.signal('SIGTERM', () => caught.send())];
      watchers[0].stop();
      process.kill(process.pid, 'SIGTERM');
      await caught;
      console.log('caught');
      watchers[1].stop();
      process.kill(process.pid, 'SIGTERM');
      await ae.sleep(3_600_000);`,
    ends: { signal: 'SIGTERM', stdout: 'caught\n' },
  },
  {
    rule: 'a failure that nobody looked at is a warning at exit, and does not end the process',
    source: `ae.spawn(['/no/such/program']);`,
    ends: { code: 0, stderr: expect.stringMatching(/warn.*ENOENT/s) },
  },
];
