import * as ae from '@anyevent/core';
import { explore, simulate } from '@anyevent/sim';
import { describe, expect, test } from 'vitest';
import { program } from '../../../test/support/program.js';

const bytes = (text) => new TextEncoder().encode(text);
const codeOf = (future) => future.then(undefined, (error) => error.code);

/** Collects what arrives on `stream`; `end` is 'eof' or the error's code. */
function collect(stream) {
  const seen = { chunks: [], times: [], end: undefined, text: () => Buffer.concat(seen.chunks).toString() };
  ae.io(stream, 'r', (watcher) => {
    try {
      const chunk = stream.read();
      if (chunk === 'eof') seen.end = chunk;
      else seen.chunks.push(chunk) && seen.times.push(ae.now());
    } catch (error) {
      seen.end = error.code;
    }
    if (seen.end) watcher.stop();
  });
  return seen;
}

/** The two ends of a connection from main to the machine 'server'. */
async function connectToServer(sim) {
  const accepted = ae.condvar();
  sim.host('server', () => ae.tcpServer({ host: '0.0.0.0', port: 80 }, (stream) => accepted.send(stream)));
  return [await ae.tcpConnect('server:80'), await accepted];
}

describe('TCP', () => {
  test('keeps order and latency, and cuts and joins writes', async () => {
    const counts = new Set();
    await explore({ seed: 1, runs: 100, latency: [3, 8] }, async (sim) => {
      const [client, server] = await connectToServer(sim);
      const [seen, start] = [collect(server), ae.now()];
      for (const word of ['one ', 'two ', 'three']) client.write(bytes(word));
      await ae.sleep(20);
      expect(seen.text()).toBe('one two three');
      expect(seen.times.filter((at) => at < start + 3 || at > start + 8)).toEqual([]);
      counts.add(seen.chunks.length);
    });
    expect([...counts]).toEqual(expect.arrayContaining([2, 3, 6]));
  });

  test('delivers each write whole without fragment', () =>
    simulate({ latency: 50, fragment: false }, async (sim) => {
      const [client, server] = await connectToServer(sim);
      const [seen, word] = [collect(server), bytes('abc')];
      client.write(word);
      client.write(word.fill(100));
      await ae.sleep(100);
      expect([seen.chunks, seen.times]).toEqual([
        [bytes('abc'), bytes('ddd')],
        [150, 150],
      ]);
      expect([client.localAddress, client.remoteAddress]).toEqual([server.remoteAddress, server.localAddress]);
    }));

  test('holds a writer back until the peer reads', () =>
    simulate({}, async (sim) => {
      const [client, server] = await connectToServer(sim);
      const block = new Uint8Array(1 << 20);
      expect(client.write(block)).toBe(256 * 1024);
      await ae.sleep(1000);
      expect(client.write(block)).toBe(0);
      collect(server);
      await new Promise((resolve) => ae.io(client, 'w', resolve));
      expect(client.write(block)).toBe(256 * 1024);
    }));

  test('half-closes, and sends what it took before a close', () =>
    explore({ seed: 1, runs: 20 }, async (sim) => {
      const [client, server] = await connectToServer(sim);
      const [atClient, atServer] = [collect(client), collect(server)];
      client.shutdown();
      await ae.sleep(20);
      server.write(bytes('reply'));
      server.close();
      sim.crash('server');
      await ae.sleep(20);
      expect([atServer.end, atClient.text(), atClient.end]).toEqual(['eof', 'reply', 'eof']);
    }));

  test('resets on a close with unread input, which can lose the tail', async () => {
    const received = new Set();
    await explore({ seed: 1, runs: 40, fragment: false }, async (sim) => {
      const [client, server] = await connectToServer(sim);
      const seen = collect(client);
      client.write(bytes('unread'));
      await ae.sleep(20);
      for (const word of ['a', 'b']) server.write(bytes(word));
      server.close();
      await ae.sleep(20);
      expect(seen.end).toBe('ECONNRESET');
      received.add(seen.text());
    });
    expect(received).toEqual(new Set(['', 'a', 'ab']));
  });

  test('answers a write to a closed peer with a reset', () =>
    simulate({}, async (sim) => {
      const [client, server] = await connectToServer(sim);
      server.close();
      await ae.sleep(20);
      client.write(bytes('anyone?'));
      await ae.sleep(40);
      expect(() => client.write(bytes('hello?'))).toThrow(expect.objectContaining({ code: 'EPIPE' }));
    }));

  test('gives each machine its own loopback and ports', () =>
    simulate({}, async (sim) => {
      sim.host('shy', () => ae.tcpServer({ port: 80 }, () => {}));
      expect(await codeOf(ae.tcpConnect('shy:80'))).toBe('ECONNREFUSED');
      expect(await codeOf(ae.tcpConnect('localhost:80'))).toBe('ECONNREFUSED');
      expect(await codeOf(ae.tcpConnect('nobody:80'))).toBe('ENOTFOUND');
      expect(await codeOf(ae.tcpConnect('10.9.9.9:80'))).toBe('EHOSTUNREACH');
      expect(await codeOf(ae.tcpServer({ host: 'shy' }, () => {}))).toBe('EADDRNOTAVAIL');
      const server = await ae.tcpServer({ port: 80 }, () => {});
      await ae.tcpConnect('localhost:80');
      expect(await codeOf(ae.tcpServer({ host: '0.0.0.0', port: 80 }, () => {}))).toBe('EADDRINUSE');
      server.stop();
      const peers = [];
      await ae.tcpServer({ host: '::', port: 80 }, (stream) => peers.push(stream.remoteAddress.host));
      for (const endpoint of ['[0::1]:80', 'main:80']) await ae.tcpConnect(endpoint);
      expect(peers).toEqual(['::1', '::ffff:10.0.0.1']);
    }));
});

describe('faults', () => {
  test('a partition holds data, connects and resets, both ways, until it heals', () =>
    explore({ seed: 1, runs: 20 }, async (sim) => {
      const [client, server] = await connectToServer(sim);
      const [atClient, atServer] = [collect(client), collect(server)];
      client.write(bytes('under way'));
      sim.partition('server', 'main');
      server.write(bytes('held'));
      const connecting = ae.tcpConnect('server:80');
      expect(await codeOf(ae.tcpConnect('server:80', { connectTimeout: 500 }))).toBe('ETIMEDOUT');
      expect([atClient.text(), atServer.text(), connecting.ready]).toEqual(['', '', false]);
      sim.heal('main', 'server');
      await connecting;
      await ae.sleep(20);
      expect([atClient.text(), atServer.text()]).toEqual(['held', 'under way']);
      expect(sim.trace.filter(({ kind }) => kind === 'accept')).toHaveLength(2);
      sim.partition('main', 'server');
      sim.crash('server');
      await ae.sleep(500);
      expect(atClient.end).toBeUndefined();
      sim.heal('main', 'server');
      await ae.sleep(20);
      expect(atClient.end).toBe('ECONNRESET');
    }));

  test('a crash silences what the machine left behind, and a restart runs main again', () =>
    simulate({}, async (sim) => {
      const [log, gate] = [[], ae.condvar()];
      let lives = 0;
      await ae.tcpServer({ host: '0.0.0.0', port: 80 }, () => log.push('haunted'));
      sim.host('server', async () => {
        const life = ++lives;
        await ae.tcpServer({ host: '0.0.0.0', port: 80 }, () => log.push(`accept ${life}`));
        if (life > 1) return;
        ae.timer(500, () => log.push('timer'));
        await gate;
        ae.postpone(() => log.push('postponed'));
        ae.tcpConnect('main:80');
        throw new Error('nobody hears this');
      });
      await ae.tcpConnect('server:80');
      sim.crash('server');
      expect(await codeOf(ae.tcpConnect('server:80'))).toBe('ECONNREFUSED');
      sim.restart('server');
      gate.send();
      await ae.tcpConnect('server:80');
      sim.restart('server');
      await ae.tcpConnect('server:80');
      await ae.sleep(1000);
      expect(log).toEqual(['accept 1', 'accept 2', 'accept 3']);
    }));
});

describe('UDP', () => {
  const exchange = (loss) =>
    simulate({ seed: 1, loss }, async (sim) => {
      const got = [];
      sim.host('sink', () =>
        ae.udpSocket({ host: '0.0.0.0', port: 9 }, (data, from) => got.push([data[0], from.host])),
      );
      const socket = await ae.udpSocket({ host: '0.0.0.0' }, () => {});
      for (let index = 0; index < 200; index++) await socket.send(Uint8Array.of(index), { host: 'sink', port: 9 });
      await ae.sleep(20);
      expect(sim.trace.filter(({ kind }) => kind === 'loss')).toHaveLength(200 - got.length);
      return got;
    });

  test('reorders, and loses the share that it is told to', async () => {
    const all = await exchange(0);
    const inOrder = Array.from({ length: 200 }, (_, index) => [index, '10.0.0.1']);
    expect(all).not.toEqual(inOrder);
    expect(all.sort(([a], [b]) => a - b)).toEqual(inOrder);
    expect((await exchange(0.25)).length / 200).toBeCloseTo(0.75, 1);
    expect(await exchange(1)).toEqual([]);
  });

  test('refuses what the kernel refuses', () =>
    simulate({}, async (sim) => {
      sim.host('other', () => {});
      const socket = await ae.udpSocket({}, () => {});
      expect(await codeOf(socket.send(new Uint8Array(65_508), socket.address))).toBe('EMSGSIZE');
      expect(await codeOf(socket.send(bytes('x'), { host: 'other', port: 9 }))).toBe('EINVAL');
    }));
});

test('DNS knows the machines, and no capability is claimed that is not modelled', () =>
  simulate({}, async (sim) => {
    sim.host('db', () => {});
    expect([await ae.lookup('DB.'), await ae.resolve('db', 'A')]).toEqual([['10.0.0.2'], ['10.0.0.2']]);
    expect(await ae.resolve('db', 'MX')).toEqual([]);
    expect(await ae.reverseLookup('10.0.0.2', { verify: true })).toEqual(['db']);
    expect(await ae.resolve('2.0.0.10.in-addr.arpa', 'PTR')).toEqual(['db']);
    expect(await codeOf(ae.resolve('nobody', 'A'))).toBe('ENOTFOUND');
    expect(ae.currentBackend().capabilities).toEqual(new Set(['tcp', 'udp', 'dns', 'thread']));
  }));

describe('the trace', () => {
  test('follows from the seed alone, in any process', async () => {
    const run = async (seed) => {
      const { stdout, stderr } = await program(`
        import { simulate } from '@anyevent/sim';
        await simulate({ seed: ${seed} }, async (sim) => {
          sim.host('sink', () => ae.tcpServer({ host: '0.0.0.0', port: 9 }, () => {}));
          (await ae.tcpConnect('sink:9')).write(new Uint8Array(1000));
          await ae.sleep(100 * sim.random() + 10);
          console.log(JSON.stringify([ae.time(), sim.trace]));
        });`).done;
      expect(stderr).toBe('');
      return stdout;
    };
    const [first, again, other] = await Promise.all([run(5), run(5), run(5 + 2 ** 32)]);
    expect(first).toContain('"kind":"data"');
    expect(again).toBe(first);
    expect(other).not.toBe(first);
  });

  test('draws as Mermaid, with names that stay text', async () => {
    const diagram = await simulate({ latency: 2, fragment: false }, async (sim) => {
      const [client] = await connectToServer(sim);
      client.write(bytes('hello'));
      await ae.sleep(3);
      sim.host('end', () => {});
      sim.host('a;b\n<i>', () => {});
      sim.partition('main', 'end');
      return sim.toMermaid();
    });
    expect(diagram.trim().split(/\n */)).toEqual([
      'sequenceDiagram',
      'participant main',
      'participant server',
      'participant machine_2 as end',
      'participant machine_3 as a#59;b#10;#60;i#62;',
      'Note over server: start at 0 ms',
      'main-->>server: connect at 2 ms',
      'server-->>main: accept at 4 ms',
      'main->>server: data, 5 bytes at 6 ms',
      'Note over machine_2: start at 7 ms',
      'Note over machine_3: start at 7 ms',
      'Note over main,machine_2: partition at 7 ms',
    ]);
  });
});

test('bytes that a detached Handle puts back open the window only once', () =>
  simulate({ latency: 1, fragment: false }, async (sim) => {
    const [client, server] = await connectToServer(sim);
    const plenty = new Uint8Array(1024 * 1024);
    const window = server.write(plenty);
    const handle = new ae.Handle({ stream: client });
    await handle.read(ae.chunk(1));
    collect(await handle.detach());
    await ae.sleep(100);
    expect(server.write(plenty)).toBe(window);
  }));
